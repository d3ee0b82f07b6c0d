import type { Engine } from '../engine.js';
import { EngineError } from '../errors.js';
import type { Family as StoredFamily } from '../family.js';
import type { Transaction as EngineTransaction } from '../transaction/types.js';
import type { Bytes } from './bytes.js';
import { checkOptionNames, FAMILY_OPTION_NAMES, transactionOptions } from './options.js';
import { EmbeddedTransaction, FamilyReference } from './transaction.js';
import type * as api from './types.js';

/** Commits a change to families, in a transaction of its own. */
export async function editFamilies<T>(
  engine: Engine,
  edit: (transaction: EngineTransaction) => T | Promise<T>,
): Promise<T> {
  const transaction = engine.begin(transactionOptions({}));
  try {
    const result = await edit(transaction);
    await transaction.commit();
    return result;
  } finally {
    transaction.rollback();
  }
}

export class EmbeddedFamily<Key, Input> extends FamilyReference<Key, Input> implements api.Family<Key, Input> {
  get name(): string {
    return this.stored().name;
  }

  get options(): api.FamilyOptions {
    const { compression, bloomFalsePositiveRate, largeValueBytes } = this.stored().options;
    return { compression, bloomFalsePositiveRate, largeValueBytes };
  }

  get(key: Key | Input): Promise<Buffer | undefined> {
    return this.alone((transaction) => transaction.get(this, key));
  }

  put(key: Key | Input, value: Bytes, options?: api.PutOptions): Promise<void> {
    return this.alone((transaction) => transaction.put(this, key, value, options));
  }

  delete(key: Key | Input): Promise<void> {
    return this.alone((transaction) => transaction.delete(this, key));
  }

  async *scan(options?: api.ScanOptions<Key | Input>): AsyncGenerator<api.Entry<Key>, void, void> {
    const transaction = new EmbeddedTransaction(this.engine);
    try {
      yield* transaction.scan(this, options);
    } finally {
      transaction.rollback();
    }
  }

  onCommit(hook: (commit: api.Commit<Key>) => void): () => void {
    return this.engine.watch(this.stored().id, {
      committed: (changes, sequence) => hook({ sequence, changes: changes.map((change) => this.codec.change(change)) }),
      replaced: () => hook({ sequence: this.engine.visibleSequence, changes: undefined }),
    });
  }

  estimate(range: api.Range<Key | Input> = {}): { readonly keys: number; readonly bytes: number } {
    return this.engine.estimate(this.stored().id, this.codec.range(range));
  }

  stats(): api.FamilyStats {
    const { entries, tombstones, rawBytes, diskBytes, tables, runs, memtableBytes } = this.engine.familyStatistics(
      this.id,
    );
    return { entries, tombstones, rawBytes, diskBytes, tables, runs: runs.length, memtableBytes };
  }

  async configure(options: Partial<api.FamilyOptions>): Promise<void> {
    checkOptionNames(options, FAMILY_OPTION_NAMES);
    await editFamilies(this.engine, (transaction) => transaction.configureFamily(this.id, options));
  }

  rename(name: string): Promise<void> {
    return editFamilies(this.engine, (transaction) => transaction.renameFamily(this.id, name));
  }

  async clone(name: string): Promise<api.Family<Key, Input>> {
    const id = await editFamilies(this.engine, (transaction) => transaction.cloneFamily(this.id, name));
    return new EmbeddedFamily(this.engine, id, this.codec);
  }

  drop(): Promise<void> {
    return editFamilies(this.engine, (transaction) => transaction.dropFamily(this.id));
  }

  compact(): Promise<void> {
    return this.engine.compact(this.id);
  }

  purge(): Promise<void> {
    return this.engine.purge(this.id);
  }

  private stored(): StoredFamily {
    const family = this.engine.families().find(({ id }) => id === this.id);
    if (family === undefined) throw new EngineError('no-such-family', 'The family has been dropped');
    return family;
  }

  private async alone<T>(operation: (transaction: api.Transaction) => Promise<T>): Promise<T> {
    const transaction = new EmbeddedTransaction(this.engine);
    try {
      const result = await operation(transaction);
      await transaction.commit();
      return result;
    } finally {
      transaction.rollback();
    }
  }
}
