/** What has to hold before a statement runs: a plan for the current schema, the right to write, and metadata locks. */
import { Pending } from '../../engine/index.js';
import { readOnlyServer, readOnlyTransaction } from '../sql/errors/session.js';
import type { TypedValue } from '../sql/values/operand.js';
import type { StatementFrame } from './frame.js';
import type { Plan, Prepared } from './prepared.js';
import type { Session } from './session.js';

/**
 * May throw `Pending`. The next attempt then starts from the beginning, and so plans again if a definition changed
 * during the wait.
 */
export function admit(
  frame: StatementFrame,
  prepared: Prepared,
  parameters: readonly TypedValue[],
  nowMs: number,
): Plan {
  const { session } = frame;
  const { instance, transactions, tableLocks, programs } = session;
  waitFor(instance.ready());
  const plan = prepared.plan(session, parameters, nowMs, frame);
  const { writes } = plan.executable;
  // The tables of a trigger or function count as locked with those of the statement that runs it.
  if (programs.isNested) programs.checkNested(plan);
  if (tableLocks.areHeld && (tableLocks.isGlobal || !programs.isNested)) tableLocks.check(plan);
  if (writes) {
    if (!instance.engine.writable) throw readOnlyServer();
    instance.checkSettled();
    if (transactions.readOnly) throw readOnlyTransaction();
  }
  if (writes === 'schema') {
    waitFor(transactions.commitIfInProgress());
    transactions.standAlone();
    tableLocks.admit(transactions.forStatement(false));
  } else if (needsMetadataLocks(session, plan)) {
    lockDefinitions(session, plan);
  }
  return plan;
}

function waitFor(wait: Promise<void> | undefined): void {
  if (wait) throw new Pending(wait);
}

/** A lone read has its snapshot, which no change of schema disturbs. Only LOCK TABLES makes it wait. */
function needsMetadataLocks({ instance, transactions }: Session, { executable, tables }: Plan): boolean {
  if (tables.length === 0 || !instance.engine.writable) return false;
  return executable.writes !== undefined || transactions.spansStatements || instance.tableLockHolders > 0;
}

function lockDefinitions(
  { instance, transactions, tableLocks, settings }: Session,
  { executable, tables }: Plan,
): void {
  const transaction = transactions.forStatement(executable.writes === undefined);
  tableLocks.admit(transaction);
  transaction.lockTimeoutMs = settings.metadataLockTimeoutMs;
  for (const { keys, lock } of tables) instance.catalog.lockByKeys(transaction, keys, lock);
  transaction.lockTimeoutMs = settings.rowLockTimeoutMs;
}
