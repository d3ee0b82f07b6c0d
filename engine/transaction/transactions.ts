import type { Tree } from '../tree.js';
import { DEFAULT_TRANSACTION_LIMITS, type TransactionLimits } from './limits.js';
import { LockTable } from './locks/lock-table.js';
import type { Era } from './era.js';
import { TreeTransaction } from './transaction.js';
import type { Transaction, TransactionOptions } from './types.js';

/** Begins an engine's transactions. */
export class Transactions {
  private readonly limits: TransactionLimits;
  private era: Era | undefined = undefined;

  constructor(
    private readonly tree: Tree,
    limits: Partial<TransactionLimits> = {},
  ) {
    this.limits = {
      spillBytes: limits.spillBytes ?? DEFAULT_TRANSACTION_LIMITS.spillBytes,
      maxKeyLocks: limits.maxKeyLocks ?? DEFAULT_TRANSACTION_LIMITS.maxKeyLocks,
    };
  }

  begin(options: TransactionOptions): Transaction {
    const { tree, limits } = this;
    const { generation, writable } = tree;
    if (this.era === undefined || this.era.generation !== generation || this.era.writable !== writable) {
      this.era = { tree, limits, generation, writable, locks: new LockTable() };
    }
    return new TreeTransaction(this.era, options);
  }
}
