/** DELETE, from one table or from several. */
import type { Executable, PlanContext } from '../../context.js';
import { duplicateAlias } from '../../errors/query.js';
import { unknownDeleteTarget } from '../../errors/writes.js';
import { planRowSource, type RowSource, type SourceTable } from '../../plan/index.js';
import type { DeleteStatement, QualifiedName } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { Row } from '../../values/value.js';
import { deleteRow, Writing } from './row-steps.js';
import { checkNotReadBySubquery, type SelectedTarget, selectedRow, selectTarget } from './selected-target.js';
import { nameOfRelation } from './target.js';

export function planDelete(statement: DeleteStatement, context: PlanContext): Executable {
  const source = planRowSource(statement, context);
  const tables = statement.targets?.map((name) => findTable(source, name)) ?? source.tables;
  const repeated = tables.find((table, at) => tables.indexOf(table) < at);
  if (repeated) throw duplicateAlias(repeated.alias);
  const targets = source.tables
    .filter((table) => tables.includes(table))
    .map((table) => selectTarget(source, table, context, 'DELETE'));
  checkNotReadBySubquery(source, targets);
  const rows = source.finish({ buffered: source.tables.length > 1 });
  const { ignore } = statement;
  return {
    writes: 'rows',
    *run(frame) {
      const writing = new Writing(frame, ignore);
      const summary = { affectedRows: 0 };
      yield* writing.forEach(rows(frame), (row) => deleteSelected(targets, row, writing, summary));
      return summary;
    },
  };
}

function* deleteSelected(
  targets: readonly SelectedTarget[],
  row: Row,
  writing: Writing,
  summary: { affectedRows: number },
): Task<void> {
  for (const target of targets) {
    let old = selectedRow(target, row);
    if (old && target.mayBeOutdated) old = yield* target.writer.read(old.key, writing.frame);
    if (old && (yield* deleteRow(target, old, writing))) summary.affectedRows++;
  }
}

function findTable({ tables }: RowSource, { database, name }: QualifiedName): SourceTable {
  const isInDatabase = ({ relation }: SourceTable) =>
    database === undefined || (relation && nameOfRelation(relation).database === database);
  const table = tables.find((candidate) => candidate.alias === name && isInDatabase(candidate));
  if (!table) throw unknownDeleteTarget(name);
  return table;
}
