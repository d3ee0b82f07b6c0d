/** What a table's definition says of its keys. */
import { invariant } from '../../../engine/index.js';
import { quoteName } from '../syntax/index.js';
import type { ColumnDefinition, ForeignKeyDefinition, TableDefinition } from './schema.js';

export function columnById(table: Pick<TableDefinition, 'columns'>, id: number): ColumnDefinition {
  const column = table.columns.find((candidate) => candidate.id === id);
  invariant(column, 'keys name only the columns of their table');
  return column;
}

/** The strongest key that a column is part of, as column metadata and SHOW COLUMNS tell it. */
export function keyRole({ primary, secondary }: TableDefinition, id: number) {
  if (primary.parts.some(({ columnId }) => columnId === id)) return 'primary';
  const leading = secondary.filter(({ parts }) => parts[0].columnId === id);
  if (leading.some(({ kind, parts }) => kind === 'unique' && parts.length === 1)) return 'unique';
  return leading.length > 0 ? 'multiple' : undefined;
}

/** As CREATE TABLE declares it. */
export function printForeignKey(table: TableDefinition, key: ForeignKeyDefinition): string {
  const { name, columnIds, parent, onDelete, onUpdate } = key;
  const list = (names: readonly string[]) => `(${names.map(quoteName).join(', ')})`;
  const own = columnIds.map((id) => columnById(table, id).name);
  const database = parent.database === table.database ? '' : `${quoteName(parent.database)}.`;
  const action = (event: string, what: string) => (what === 'no action' ? '' : ` ON ${event} ${what.toUpperCase()}`);
  const references = `REFERENCES ${database}${quoteName(parent.table)} ${list(parent.columns)}`;
  return `CONSTRAINT ${quoteName(name)} FOREIGN KEY ${list(own)} ${references}${action('DELETE', onDelete)}${action('UPDATE', onUpdate)}`;
}
