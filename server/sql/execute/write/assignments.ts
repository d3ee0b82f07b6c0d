/** `column = value`, as UPDATE, ON DUPLICATE KEY UPDATE and the rows of an INSERT have it. */
import { valueForGenerated } from '../../errors/writes.js';
import { countNodes } from '../../plan/index.js';
import type { Assignment, Expression } from '../../syntax/index.js';
import type { Operand } from '../../values/operand.js';
import { type Setter, setterOf } from './setters.js';
import type { TableWriter } from './table-writer.js';

/** In a row that has the table's columns from `firstSlot` on. There is nothing to set for a generated column. */
export function bindAssignment(
  { definition, rules }: TableWriter,
  column: number,
  value: Expression,
  firstSlot: number,
  bind: (expression: Expression) => Operand,
): Setter | undefined {
  const assigned = definition.columns[column];
  const isDefault = value.kind === 'default' && !value.column;
  if (assigned.generated && !isDefault) throw valueForGenerated(assigned.name, definition.name);
  if (assigned.generated) return undefined;
  return isDefault ? rules.defaultSetter(column, firstSlot) : setterOf(assigned, firstSlot + column, bind(value));
}

/** The ON UPDATE CURRENT_TIMESTAMP columns that `setters` leave alone. */
export function touchesBeside({ rules }: TableWriter, setters: readonly Setter[], firstSlot: number): Setter[] {
  return rules.touches.filter((touch) => !setters.some(({ slot }) => slot === firstSlot + touch.slot));
}

/** Whether they call `LAST_INSERT_ID(value)`, whose value the client then gets as the statement's insert id. */
export function setsInsertId(assignments: readonly Assignment[]): boolean {
  return (
    countNodes(assignments, (node) => node.kind === 'call' && node.name === 'last_insert_id' && node.args.length > 0) >
    0
  );
}
