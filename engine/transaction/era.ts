import { EngineError } from '../errors.js';
import type { Tree } from '../tree.js';
import type { TransactionLimits } from './limits.js';
import type { LockTable } from './locks/lock-table.js';

/**
 * A span in which an engine keeps its role and its history. A transaction belongs to the era in which it began: once
 * that is over it may go on reading its snapshot, but its locks mean nothing, and it cannot write or commit.
 */
export interface Era {
  readonly tree: Tree;
  readonly limits: TransactionLimits;
  readonly generation: number;
  readonly writable: boolean;
  readonly locks: LockTable;
}

export function isCurrent({ tree, generation }: Era): boolean {
  return tree.generation === generation;
}

export function checkWritable(era: Era): void {
  era.tree.checkReadable();
  if (!era.tree.writable) throw new EngineError('read-only', 'This engine does not take writes');
  if (!era.writable || !isCurrent(era)) {
    throw new EngineError('read-only', 'The transaction began before this engine last took the lead');
  }
}
