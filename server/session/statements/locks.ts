import type { Executable, PlanContext } from '../../sql/context.js';
import { duplicateAlias } from '../../sql/errors/query.js';
import { activeLocksOrTransaction } from '../../sql/errors/session.js';
import type { StatementOf, TableLock } from '../../sql/syntax/index.js';
import type { Task } from '../../sql/task.js';
import { SessionPlanContext } from '../plan-context.js';
import type { Session } from '../session.js';
import type { WantedLock } from '../table-locks.js';
import { command, waitIfNeeded } from './command.js';

export function planLockTables({ locks }: StatementOf<'lock-tables'>): Executable {
  const names = locks.map(({ table, alias }) => `${table.database ?? ''}.${alias ?? table.name}`);
  const repeated = locks.find((_, index) => names.indexOf(names[index]) < index);
  if (repeated) throw duplicateAlias(repeated.alias ?? repeated.table.name);
  return command((session) => lock(session, resolve(locks, session)));
}

export function planUnlockTables(): Executable {
  return command(function* ({ tableLocks, transactions }) {
    try {
      if (tableLocks.areHeld && !tableLocks.isGlobal) yield* waitIfNeeded(transactions.commitIfInProgress());
    } finally {
      tableLocks.release();
    }
  });
}

/** There are no caches of tables, privileges or hosts to flush, and no logs to rotate. */
export function planFlush({ tables, readLock }: StatementOf<'flush'>, context: PlanContext): Executable {
  context.require('RELOAD');
  return command(function* (session) {
    if (!readLock) return yield* waitIfNeeded(session.transactions.commitIfInProgress());
    if (session.tableLocks.areHeld && !session.tableLocks.isGlobal) throw activeLocksOrTransaction();
    if (tables.length === 0) return yield* lock(session, everyTable(session), true);
    yield* lock(
      session,
      resolve(
        tables.map((table) => ({ table, mode: 'read' })),
        session,
      ),
    );
  });
}

function* lock(session: Session, locks: readonly WantedLock[], isGlobal = false): Task<void> {
  yield* waitIfNeeded(session.transactions.commitIfInProgress());
  yield* session.tableLocks.acquire(locks, session.settings.metadataLockTimeoutMs, isGlobal);
}

/** Done as the statement runs: among the needs of its plan, the tables would be judged by the locks that it replaces. */
function resolve(locks: readonly TableLock[], session: Session): WantedLock[] {
  const context = new SessionPlanContext(session, session.dialect(), []);
  return locks.flatMap(({ table, mode }) => {
    const relation = context.relation(table.database, table.name, 'SELECT');
    if (relation.kind === 'system' || (relation.kind === 'table' && relation.table.definition.temporary)) return [];
    const { database, name } = relation.kind === 'table' ? relation.table.definition : relation.view;
    context.require('LOCK TABLES', database);
    return { database, name, mode };
  });
}

function everyTable({ instance: { catalog } }: Session): WantedLock[] {
  return catalog
    .databases()
    .flatMap((database) => catalog.tables(database.name))
    .map(({ database, name }) => ({ database, name, mode: 'read' }));
}
