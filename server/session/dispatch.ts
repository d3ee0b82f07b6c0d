/** Which planner takes which statement. */
import type { Executable } from '../sql/context.js';
import { notSupported, SqlError } from '../sql/errors/define.js';
import { planLoadData } from '../sql/execute/load/load-data.js';
import { planCall, planGetDiagnostics, planSignal } from '../sql/execute/program/index.js';
import { overriding } from '../sql/execute/schema/context.js';
import { planSchemaStatement } from '../sql/execute/schema/index.js';
import { planWrite } from '../sql/execute/write/index.js';
import { planExplain, planQuery, planSelect } from '../sql/plan/index.js';
import type {
  ProgramDefinitionStatement,
  Query,
  SchemaStatement,
  Statement,
  StatementOf,
} from '../sql/syntax/index.js';
import type { SessionPlanContext } from './plan-context.js';
import { planAccountChange, planSetRole } from './statements/accounts.js';
import { command, sessionOf } from './statements/command.js';
import { planFlush, planLockTables, planUnlockTables } from './statements/locks.js';
import { planDeallocate, planExecute, planPrepare } from './statements/prepare.js';
import { planDo, planKill, planShutdown, planUse } from './statements/server.js';
import { planSet } from './statements/set.js';
import { planShow } from './statements/show.js';
import { planBegin, planEnd, planSavepoint, planSetTransaction } from './statements/transactions.js';

type Planner<Kind extends Statement['kind']> = (
  statement: StatementOf<Kind>,
  context: SessionPlanContext,
) => Executable;

const PLANNERS: { readonly [Kind in Statement['kind']]?: Planner<Kind> } = {
  select: planSelect,
  explain: planExplanation,
  insert: planWrite,
  update: planWrite,
  delete: planWrite,
  'load-data': planLoadData,
  call: planCall,
  signal: planSignal,
  resignal: planSignal,
  'get-diagnostics': planGetDiagnostics,

  'create-database': planSchema,
  'alter-database': planSchema,
  'drop-database': planDropDatabase,
  'create-table': planSchema,
  'alter-table': planSchema,
  'rename-table': planSchema,
  'truncate-table': planSchema,
  'drop-table': planSchema,
  'create-view': planSchema,
  'drop-view': planSchema,
  'create-routine': planSchema,
  'alter-routine': planSchema,
  'drop-routine': planSchema,
  'create-trigger': planSchema,
  'drop-trigger': planSchema,
  maintenance: planSchema,

  'create-user': planAccountChange,
  'alter-user': planAccountChange,
  'rename-user': planAccountChange,
  'drop-user': planAccountChange,
  'create-role': planAccountChange,
  'drop-role': planAccountChange,
  grant: planAccountChange,
  revoke: planAccountChange,
  'revoke-all': planAccountChange,
  'grant-role': planAccountChange,
  'revoke-role': planAccountChange,
  'set-default-role': planAccountChange,
  'set-role': planSetRole,

  begin: planBegin,
  commit: planEnd,
  rollback: planEnd,
  savepoint: planSavepoint,
  'rollback-to-savepoint': planSavepoint,
  'release-savepoint': planSavepoint,
  'set-transaction': planSetTransaction,
  'lock-tables': planLockTables,
  'unlock-tables': planUnlockTables,
  flush: planFlush,

  set: planSet,
  show: planShow,
  use: planUse,
  do: planDo,
  prepare: planPrepare,
  execute: planExecute,
  deallocate: planDeallocate,
  kill: planKill,
  shutdown: planShutdown,
  empty: () => command(() => {}),
};

export function planStatement(statement: Statement, context: SessionPlanContext): Executable {
  const planner = PLANNERS[statement.kind] as Planner<Statement['kind']> | undefined;
  if (!planner) throw notSupported(statement.kind.replaceAll('-', ' ').toUpperCase());
  return planner(statement, context);
}

/** A change of schema goes on planning while it runs, with the context of the session that sent it. */
function planSchema(statement: SchemaStatement | ProgramDefinitionStatement, context: SessionPlanContext): Executable {
  context.notes.isPersonal = true;
  if ('query' in statement && statement.query) openPastsOf(statement.query, context);
  return planSchemaStatement(statement, context);
}

/** Planning cannot wait once the statement runs, so any history that its query reads is opened now. */
function openPastsOf(query: Query, context: SessionPlanContext): void {
  try {
    planQuery(query, context);
  } catch (error) {
    // The statement meets it again, in its proper turn.
    if (!(error instanceof SqlError)) throw error;
  }
}

/** EXPLAIN plans again each time it runs, with the context of its session. It also shows what a view is made of. */
function planExplanation(statement: StatementOf<'explain'>, context: SessionPlanContext): Executable {
  context.notes.isPersonal = true;
  const showingViews = overriding(context, {
    insideView(view) {
      context.require('SHOW VIEW', view.database, view.name);
      return context.insideView(view);
    },
  });
  return planExplain(statement, showingViews);
}

function planDropDatabase(statement: StatementOf<'drop-database'>, context: SessionPlanContext): Executable {
  const drop = planSchema(statement, context);
  return {
    writes: drop.writes,
    *run(frame) {
      const summary = yield* drop.run(frame);
      const session = sessionOf(frame);
      if (session.database === statement.name) session.database = undefined;
      return summary;
    },
  };
}
