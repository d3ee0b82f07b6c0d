/**
 * Statements that change rows. Each works out a row's values (`insert`, `update`, `delete`), takes the row through
 * triggers and checks (`row-steps`), and has it stored under the constraints between rows (`table-writer`).
 */
import type { Executable, PlanContext } from '../../context.js';
import type { DeleteStatement, InsertStatement, UpdateStatement } from '../../syntax/index.js';
import { planDelete } from './delete.js';
import { planInsert } from './insert.js';
import { planUpdate } from './update.js';

export function planWrite(
  statement: InsertStatement | UpdateStatement | DeleteStatement,
  context: PlanContext,
): Executable {
  switch (statement.kind) {
    case 'insert':
      return planInsert(statement, context);
    case 'update':
      return planUpdate(statement, context);
    case 'delete':
      return planDelete(statement, context);
  }
}
