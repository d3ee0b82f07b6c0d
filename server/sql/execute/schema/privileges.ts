/**
 * The privileges that a schema statement needs on the face of it. It asks for others as it runs: for a trigger's table,
 * and for altering, truncating or dropping a table that turns out not to be temporary.
 */
import type { PlanContext } from '../../context.js';
import type { ProgramDefinitionStatement, QualifiedName, SchemaStatement } from '../../syntax/index.js';
import { fullName } from './names.js';

export function requirePrivileges(statement: SchemaStatement | ProgramDefinitionStatement, context: PlanContext): void {
  const onDatabase = (privilege: string, database: string | undefined) =>
    context.require(privilege, fullName({ database, name: '' }, context).database);
  const onTables = (tables: readonly QualifiedName[], ...privileges: string[]) => {
    for (const { database, name } of tables.map((table) => fullName(table, context))) {
      for (const privilege of privileges) context.require(privilege, database, name);
    }
  };
  switch (statement.kind) {
    case 'create-database':
      return onDatabase('CREATE', statement.name);
    case 'alter-database':
      return onDatabase('ALTER', statement.name);
    case 'drop-database':
      return onDatabase('DROP', statement.name);
    case 'create-table':
      if (statement.like) onTables([statement.like], 'SELECT');
      if (statement.temporary) return onDatabase('CREATE TEMPORARY TABLES', statement.table.database);
      return onTables([statement.table], 'CREATE', ...(statement.query ? ['INSERT'] : []));
    case 'alter-table':
      for (const action of statement.actions) {
        if (action.kind !== 'rename-table') continue;
        onTables([statement.table], 'DROP');
        onTables([action.to], 'CREATE', 'INSERT');
      }
      return;
    case 'rename-table':
      onTables(
        statement.renames.map(({ from }) => from),
        'ALTER',
        'DROP',
      );
      return onTables(
        statement.renames.map(({ to }) => to),
        'CREATE',
        'INSERT',
      );
    case 'maintenance':
      return onTables(statement.tables, 'SELECT', ...(statement.operation.startsWith('check') ? [] : ['INSERT']));
    case 'create-view':
      return onTables([statement.view], 'CREATE VIEW', ...(statement.mode === 'create' ? [] : ['DROP']));
    case 'drop-view':
      return onTables(statement.views, 'DROP');
    case 'create-routine':
      return onDatabase('CREATE ROUTINE', statement.name.database);
    case 'alter-routine':
    case 'drop-routine':
      return onDatabase('ALTER ROUTINE', statement.name.database);
    case 'drop-table':
    case 'truncate-table':
    case 'create-trigger':
    case 'drop-trigger':
      return;
  }
}
