/** Statements that change the schema. Each reads the catalog when it runs, under its locks, so none is planned ahead. */
import type { Executable, Frame, PlanContext, Summary } from '../../context.js';
import type {
  CreateTableStatement,
  MaintenanceStatement,
  ProgramDefinitionStatement,
  SchemaStatement,
} from '../../syntax/index.js';
import type { Task } from '../../task.js';
import { alterTable } from './alter-table.js';
import { SchemaChange } from './change.js';
import { createTable, fillTable } from './create-table.js';
import { alterDatabase, createDatabase, dropDatabase } from './database.js';
import { dropTable, truncateTable } from './drop.js';
import { planMaintenance } from './maintenance.js';
import { fullName } from './names.js';
import { requirePrivileges } from './privileges.js';
import { alterRoutine, createRoutine, createTrigger, dropRoutine, dropTrigger } from './program.js';
import { renameRelation } from './rename.js';
import { createView, dropView } from './view.js';

type Definition = Exclude<SchemaStatement | ProgramDefinitionStatement, MaintenanceStatement>;

export function planSchemaStatement(statement: Definition | MaintenanceStatement, context: PlanContext): Executable {
  requirePrivileges(statement, context);
  if (statement.kind === 'maintenance') return planMaintenance(statement, context);
  // With the word TEMPORARY, a statement neither commits the open transaction nor is undone by its rollback.
  if (statement.kind === 'create-table' && statement.temporary) {
    return { writes: 'rows', run: (frame) => createTemporaryTable(statement, context, frame) };
  }
  const commits = !(statement.kind === 'drop-table' && statement.temporary);
  return {
    writes: commits ? 'schema' : 'rows',
    *run(frame) {
      const change = new SchemaChange(frame, context, frame.transaction);
      const summary = yield* apply(change, statement);
      yield* change.write();
      if (commits && change.editsTemporaryTables) yield* change.commit();
      change.publishTemporaryTables();
      return summary ?? { affectedRows: 0 };
    },
  };
}

function* createTemporaryTable(statement: CreateTableStatement, context: PlanContext, frame: Frame): Task<Summary> {
  const own = frame.engine.begin({ isolation: 'read-committed', lockTimeoutMs: frame.transaction.lockTimeoutMs });
  frame.defer(() => own.rollback());
  const change = new SchemaChange(frame, context, own);
  const table = yield* createTable(change, statement);
  yield* change.commit();
  const summary = table && (yield* fillTable(change, table, statement));
  change.publishTemporaryTables();
  return summary ?? { affectedRows: 0 };
}

function* apply(change: SchemaChange, statement: Definition): Task<Summary | void> {
  const { context } = change;
  switch (statement.kind) {
    case 'create-database':
      return yield* createDatabase(change, statement);
    case 'alter-database':
      return yield* alterDatabase(
        change,
        fullName({ database: statement.name, name: '' }, context).database,
        statement,
      );
    case 'drop-database':
      return yield* dropDatabase(change, statement);
    case 'create-table': {
      const table = yield* createTable(change, statement);
      return table && (yield* fillTable(change, table, statement));
    }
    case 'alter-table':
      return yield* alterTable(change, statement);
    case 'rename-table':
      for (const { from, to } of statement.renames)
        yield* renameRelation(change, fullName(from, context), fullName(to, context));
      return;
    case 'truncate-table':
      return yield* truncateTable(change, fullName(statement.table, context));
    case 'drop-table':
      return yield* dropTable(change, statement);
    case 'create-view':
      return yield* createView(change, statement);
    case 'drop-view':
      return yield* dropView(change, statement);
    case 'create-trigger':
      return yield* createTrigger(change, statement);
    case 'drop-trigger':
      return yield* dropTrigger(change, statement);
    case 'create-routine':
      return yield* createRoutine(change, statement);
    case 'alter-routine':
      return yield* alterRoutine(change, statement);
    case 'drop-routine':
      return yield* dropRoutine(change, statement);
  }
}
