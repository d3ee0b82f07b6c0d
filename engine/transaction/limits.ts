/** What one transaction may keep in memory. */
export interface TransactionLimits {
  /** Writes beyond this go to private SSTables. A bulk loader sorts this much at a time. */
  readonly spillBytes: number;
  /** Key locks beyond this are widened to ranges. */
  readonly maxKeyLocks: number;
}

export const DEFAULT_TRANSACTION_LIMITS: TransactionLimits = { spillBytes: 16 << 20, maxKeyLocks: 1 << 17 };
