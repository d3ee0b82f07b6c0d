import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import type { Engine } from '../engine.js';
import { EngineError } from '../errors.js';
import { type Logger, silentLogger } from '../host/host.js';
import { systemHost } from '../host/system.js';
import { openLocal } from '../local/open-local.js';
import { untilDone } from '../pending.js';
import type { BulkLoader } from '../transaction/types.js';
import { type Bytes, toBuffer } from './bytes.js';
import { editFamilies, EmbeddedFamily } from './family.js';
import { KeyCodec } from './key-codec.js';
import { type KeyOrder, keyOrders } from './key-orders.js';
import { checkOptionNames, expiryOf, FAMILY_OPTION_NAMES } from './options.js';
import { EmbeddedTransaction } from './transaction.js';
import type * as api from './types.js';

const MAX_ATTEMPTS = 100;
const PAUSE_STEP_MS = 4;

function emitWarning({ err }: { err?: unknown }, message: string): void {
  process.emitWarning(message, { type: 'NeapdbWarning', detail: err === undefined ? undefined : inspect(err) });
}

/** A failed compaction or commit hook has no caller to reject. */
const warningLogger: Logger = { ...silentLogger, warn: emitWarning, error: emitWarning };

/** Opens the database in `directory`, and creates it if there is none. One process may have it open at a time. */
export async function open(directory: string, options: api.DatabaseOptions = {}): Promise<api.Database> {
  checkOptionNames(options, ['syncMode', 'syncIntervalMs', 'memtableBytes', 'blockCacheBytes', 'maxOpenFiles']);
  return new EmbeddedDatabase(await openLocal(directory, { ...options, host: systemHost(warningLogger) }));
}

class EmbeddedDatabase implements api.Database {
  constructor(private readonly engine: Engine) {}

  async createFamily<Key, Input>(
    name: string,
    { keyOrder, entries, ...options }: api.NewFamilyOptions<Key, Input> = {},
  ): Promise<api.Family<Key, Input>> {
    checkOptionNames(options, FAMILY_OPTION_NAMES);
    if (this.engine.family(name)) throw new EngineError('invalid', `A family named '${name}' already exists`);
    const order = orDefault(keyOrder);
    const codec = new KeyCodec(order);
    const id = await editFamilies(this.engine, async (transaction) => {
      const created = transaction.createFamily(name, { ...options, keyOrder: order.name });
      if (entries !== undefined) await load(transaction.bulkLoad(created), codec, entries);
      return created;
    });
    return new EmbeddedFamily(this.engine, id, codec);
  }

  family<Key, Input>(name: string, keyOrder?: KeyOrder<Key, Input>): api.Family<Key, Input> | undefined {
    const family = this.engine.family(name);
    if (family === undefined) return undefined;
    const order = orDefault(keyOrder);
    if (order.name !== family.options.keyOrder) {
      throw new EngineError(
        'invalid',
        `Family '${name}' has the key order '${family.options.keyOrder}', not '${order.name}'`,
      );
    }
    return new EmbeddedFamily(this.engine, family.id, new KeyCodec(order));
  }

  familyNames(): string[] {
    return this.engine
      .families()
      .map(({ name }) => name)
      .sort();
  }

  begin(options?: api.TransactionOptions): api.Transaction {
    return new EmbeddedTransaction(this.engine, options);
  }

  async transact<T>(work: (transaction: api.Transaction) => Promise<T>, options?: api.TransactionOptions): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const transaction = new EmbeddedTransaction(this.engine, options);
      try {
        const result = await work(transaction);
        await transaction.commit();
        return result;
      } catch (error) {
        const lostRace = error instanceof EngineError && (error.code === 'deadlock' || error.code === 'conflict');
        if (!lostRace || attempt === MAX_ATTEMPTS) throw error;
      } finally {
        transaction.rollback();
      }
      // Without a random pause, the same transactions tend to meet in the same way again.
      await setTimeout(Math.random() * attempt * PAUSE_STEP_MS);
    }
  }

  sync(): Promise<void> {
    return this.engine.syncWal();
  }

  flush(): Promise<void> {
    return this.engine.flush();
  }

  purge(): Promise<void> {
    return this.engine.purge();
  }

  async backup(directory: string): Promise<void> {
    await this.engine.backup(directory);
  }

  async checkpoint(directory: string): Promise<void> {
    await this.engine.checkpoint(directory);
  }

  stats(): api.DatabaseStats {
    const { visibleSequence, diskBytes, files, openFiles, memtableBytes, flushes, compactions, cache } =
      this.engine.statistics();
    const { capacityBytes, usedBytes, hits, misses } = cache;
    return {
      sequence: visibleSequence,
      diskBytes,
      files,
      openFiles,
      memtableBytes,
      flushes,
      compactions,
      cache: { capacityBytes, usedBytes, hits, misses },
    };
  }

  close(): Promise<void> {
    return this.engine.close();
  }
}

/** With no order given, the type parameters have their defaults, which are those of `bytes`. */
function orDefault<Key, Input>(keyOrder: KeyOrder<Key, Input> | undefined): KeyOrder<Key, Input> {
  return keyOrder ?? (keyOrders.bytes as KeyOrder<unknown, Bytes> as KeyOrder<Key, Input>);
}

async function load<Key, Input>(
  loader: BulkLoader,
  codec: KeyCodec<Key, Input>,
  entries: NonNullable<api.NewFamilyOptions<Key, Input>['entries']>,
): Promise<void> {
  for await (const entry of entries) {
    await untilDone(() => loader.add(codec.encode(entry.key), toBuffer(entry.value, 'value'), expiryOf(entry)));
  }
  const duplicate = await loader.finish();
  if (duplicate !== undefined)
    throw new EngineError('invalid', `The entries have the key ${inspect(codec.decode(duplicate))} twice`);
}
