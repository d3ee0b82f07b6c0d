/** Checks of what callers pass, who may have no compiler to check it for them. */
import { EngineError } from '../errors.js';
import type { FamilyOptions as StoredOptions } from '../family.js';
import type { Locking, TransactionOptions as EngineTransactionOptions } from '../transaction/types.js';
import type { PutOptions, ReadOptions, TransactionOptions } from './types.js';

const ISOLATIONS = ['read-uncommitted', 'read-committed', 'repeatable-read', 'snapshot', 'serializable'] as const;
/** The longest that a timer can run. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export const FAMILY_OPTION_NAMES: readonly (keyof StoredOptions)[] = [
  'compression',
  'bloomFalsePositiveRate',
  'largeValueBytes',
];

export function checkOptionNames(options: object, names: readonly string[]): void {
  for (const name of Object.keys(options)) checkChoice('An option', name, names);
}

export function transactionOptions(options: TransactionOptions): EngineTransactionOptions {
  checkOptionNames(options, ['isolation', 'lockTimeoutMs']);
  const { isolation = 'repeatable-read', lockTimeoutMs = 50_000 } = options;
  checkChoice('isolation', isolation, ISOLATIONS);
  if (!(lockTimeoutMs >= 0)) throw new EngineError('invalid', `lockTimeoutMs must be 0 or more, not ${lockTimeoutMs}`);
  return { isolation, lockTimeoutMs: Math.min(lockTimeoutMs, MAX_TIMEOUT_MS) };
}

export function lockingOf({ lock, ifLocked }: ReadOptions): Locking | undefined {
  if (lock === undefined && ifLocked === undefined) return undefined;
  checkChoice('lock', lock, ['shared', 'exclusive'] as const);
  checkChoice('ifLocked', ifLocked ?? 'wait', ['wait', 'fail', 'skip']);
  return { mode: lock, busy: ifLocked ?? 'wait' };
}

export function expiryOf({ ttlMs }: PutOptions): number {
  if (ttlMs === undefined) return 0;
  const expiresAtMs = Date.now() + Math.ceil(ttlMs);
  if (ttlMs > 0 && Number.isSafeInteger(expiresAtMs)) return expiresAtMs;
  throw new EngineError('invalid', `ttlMs must be a positive number of milliseconds, not ${ttlMs}`);
}

function checkChoice<T extends string>(what: string, value: unknown, choices: readonly T[]): asserts value is T {
  if (choices.includes(value as T)) return;
  throw new EngineError('invalid', `${what} must be one of ${choices.join(', ')}, not ${String(value)}`);
}
