import { setImmediate } from 'node:timers/promises';
import type { Engine } from '../engine.js';
import { EngineError } from '../errors.js';
import type { FamilyId } from '../family.js';
import { untilDone } from '../pending.js';
import type { Transaction as EngineTransaction } from '../transaction/types.js';
import { type Bytes, toBuffer, valueOf } from './bytes.js';
import { type CursorSource, TwoWayCursor } from './cursor.js';
import type { KeyCodec } from './key-codec.js';
import { checkOptionNames, expiryOf, lockingOf, transactionOptions } from './options.js';
import type * as api from './types.js';

/** A loop of operations that never wait would otherwise keep timers and sockets from ever running. */
const OPERATIONS_PER_TURN = 1024;

/** What a transaction needs to know of a family, and its user does not. */
export class FamilyReference<Key, Input> {
  constructor(
    readonly engine: Engine,
    readonly id: FamilyId,
    readonly codec: KeyCodec<Key, Input>,
  ) {}
}

export class EmbeddedTransaction implements api.Transaction {
  private readonly inner: EngineTransaction;
  private lastOperation: Promise<unknown> = Promise.resolve();
  /** The cursor that made the last operation, if one did. */
  private lastOwner: object | undefined = undefined;
  private operationCount = 0;

  constructor(
    private readonly engine: Engine,
    options: api.TransactionOptions = {},
  ) {
    this.inner = engine.begin(transactionOptions(options));
  }

  async get<Key, Input>(
    family: api.Family<Key, Input>,
    key: Key | Input,
    options: api.ReadOptions = {},
  ): Promise<Buffer | undefined> {
    checkOptionNames(options, ['lock', 'ifLocked']);
    const { id, codec } = this.resolve(family);
    const encoded = codec.encode(key);
    const locking = lockingOf(options);
    const entry = await this.read(undefined, () =>
      locking === undefined ? this.inner.get(id, encoded) : this.inner.getLocked(id, encoded, locking),
    );
    return entry && valueOf(entry);
  }

  async put<Key, Input>(
    family: api.Family<Key, Input>,
    key: Key | Input,
    value: Bytes,
    options: api.PutOptions = {},
  ): Promise<void> {
    checkOptionNames(options, ['ttlMs']);
    const { id, codec } = this.resolve(family);
    const encoded = codec.encode(key);
    const bytes = toBuffer(value, 'value');
    const expiresAtMs = expiryOf(options);
    return this.inTurn(undefined, () => this.inner.put(id, encoded, bytes, expiresAtMs));
  }

  async delete<Key, Input>(family: api.Family<Key, Input>, key: Key | Input): Promise<void> {
    const { id, codec } = this.resolve(family);
    const encoded = codec.encode(key);
    return this.inTurn(undefined, () => this.inner.delete(id, encoded));
  }

  async *scan<Key, Input>(
    family: api.Family<Key, Input>,
    { reverse, ...options }: api.ScanOptions<Key | Input> & api.ReadOptions = {},
  ): AsyncGenerator<api.Entry<Key>, void, void> {
    const cursor = this.cursor(family, options);
    for (;;) {
      const entry = await (reverse ? cursor.previous() : cursor.next());
      if (entry === undefined) return;
      yield entry;
    }
  }

  cursor<Key, Input>(
    family: api.Family<Key, Input>,
    options: api.Range<Key | Input> & api.ReadOptions = {},
  ): api.Cursor<Key, Input> {
    checkOptionNames(options, ['from', 'to', 'lock', 'ifLocked']);
    const { id, codec } = this.resolve(family);
    const locking = lockingOf(options);
    const source: CursorSource = {
      inTurn: (owner, step) => this.read(owner, step),
      open: (range, direction) =>
        locking === undefined
          ? this.inner.cursor(id, range, direction)
          : this.inner.lockingCursor(id, range, direction, locking),
    };
    return new TwoWayCursor(source, codec, codec.range(options));
  }

  async savepoint(): Promise<api.Savepoint> {
    const savepoint = await this.inTurn(undefined, () => this.inner.savepoint());
    return {
      rollback: () => this.inTurn(undefined, () => this.inner.rollbackTo(savepoint)),
      release: () => this.inTurn(undefined, () => this.inner.releaseSavepoint(savepoint)),
    };
  }

  async commit(): Promise<void> {
    await this.inTurn(undefined, () => this.inner.commit());
  }

  rollback(): void {
    this.inner.rollback();
  }

  private resolve<Key, Input>(family: api.Family<Key, Input>): FamilyReference<Key, Input> {
    if (family instanceof FamilyReference && family.engine === this.engine)
      return family as FamilyReference<Key, Input>;
    throw new EngineError('invalid', "The family must be one of this database's");
  }

  /** Nothing is shown before it is durable. */
  private async read<T>(owner: object | undefined, step: (isUndisturbed: boolean) => T): Promise<T> {
    const result = await this.inTurn(owner, step);
    await this.inner.settled();
    return result;
  }

  private inTurn<T>(owner: object | undefined, step: (isUndisturbed: boolean) => T): Promise<T> {
    const run = async (): Promise<T> => {
      if (++this.operationCount % OPERATIONS_PER_TURN === 0) await setImmediate();
      // An unbroken walk of one cursor is one statement, and so is any other operation.
      const isUndisturbed = owner !== undefined && owner === this.lastOwner;
      if (!isUndisturbed) this.inner.endStatement();
      this.lastOwner = owner;
      return untilDone(() => {
        if (!this.inner.active) throw new EngineError('invalid', 'The transaction has ended');
        return step(isUndisturbed);
      });
    };
    const result = this.lastOperation.then(run, run);
    this.lastOperation = result;
    return result;
  }
}
