/** UPDATE, of one table or of several. */
import type { Key } from '../../../../engine/index.js';
import type { Executable, PlanContext } from '../../context.js';
import { planRowSource, type RowSource, type SourceTable } from '../../plan/index.js';
import type { UpdateStatement } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { Row } from '../../values/value.js';
import { bindAssignment, setsInsertId, touchesBeside } from './assignments.js';
import { updateRow, Writing } from './row-steps.js';
import { checkNotReadBySubquery, type SelectedTarget, selectedRow, selectTarget } from './selected-target.js';
import { applySetters, type Setter } from './setters.js';
import { positionOf } from './target.js';

/** What the statement does to one table. */
interface Edit {
  readonly target: SelectedTarget;
  readonly setters: readonly Setter[];
  readonly touches: readonly Setter[];
}

export function planUpdate(statement: UpdateStatement, context: PlanContext): Executable {
  const source = planRowSource(statement, context);
  const edits = bindEdits(statement, source, context);
  checkNotReadBySubquery(
    source,
    edits.map(({ target }) => target),
  );
  const isJoin = source.tables.length > 1;
  const rows = source.finish({ buffered: isJoin || edits.some(mayMeetRowAgain) });
  const givesInsertId = setsInsertId(statement.assignments);
  const { ignore } = statement;
  return {
    writes: 'rows',
    *run(frame) {
      const updater = new Updater(edits, new Writing(frame, ignore), isJoin);
      yield* updater.writing.forEach(rows(frame), (row) => updater.update(row));
      const { matched, changed } = updater;
      return {
        affectedRows: changed,
        matchedRows: matched,
        insertId: givesInsertId && matched > 0 ? frame.session.lastInsertId : undefined,
        info: `Rows matched: ${matched}  Changed: ${changed}  Warnings: ${frame.warningCount}`,
      };
    },
  };
}

function bindEdits({ assignments }: UpdateStatement, source: RowSource, context: PlanContext): Edit[] {
  const edits = new Map<SourceTable, { target: SelectedTarget; setters: Setter[] }>();
  for (const assignment of assignments) {
    const { table, column } = source.resolve(assignment.column);
    const edit = edits.get(table) ?? { target: selectTarget(source, table, context, 'UPDATE'), setters: [] };
    edits.set(table, edit);
    const { writer, columns, firstSlot } = edit.target;
    const setter = bindAssignment(writer, positionOf(columns[column]), assignment.value, firstSlot, (value) =>
      source.bind(value),
    );
    if (setter) edit.setters.push(setter);
  }
  return source.tables
    .flatMap((table) => edits.get(table) ?? [])
    .map(({ target, setters }) => ({
      target,
      setters,
      touches: touchesBeside(target.writer, setters, target.firstSlot),
    }));
}

/** Whether a row can move in an index, to where a scan has yet to come. */
function mayMeetRowAgain({ target: { writer, firstSlot }, setters, touches }: Edit): boolean {
  const written = [
    ...setters.map(({ slot }) => slot - firstSlot),
    ...[...touches, ...writer.rules.generated].map(({ slot }) => slot),
  ];
  const isIndexed = writer.table.indexes.some(({ parts }) => parts.some(({ column }) => written.includes(column)));
  return isIndexed || writer.definition.triggers.length > 0;
}

class Updater {
  matched = 0;
  changed = 0;
  /** A join may give a row many times, but it is updated once. */
  private readonly done: Set<Key>[] | undefined;

  constructor(
    private readonly edits: readonly Edit[],
    readonly writing: Writing,
    isJoin: boolean,
  ) {
    this.done = isJoin ? edits.map(() => new Set()) : undefined;
  }

  *update(selected: Row): Task<void> {
    const { edits, writing, done } = this;
    for (let at = 0; at < edits.length; at++) {
      const { target, setters, touches } = edits[at];
      let old = selectedRow(target, selected);
      if (!old || done?.[at].has(old.key)) continue;
      done?.[at].add(old.key);
      if (target.mayBeOutdated) old = yield* target.writer.read(old.key, writing.frame);
      if (!old) continue;

      // An assignment sees those before it to its own table, and the other tables as they were selected.
      const row = edits.length > 1 ? selected.slice() : selected;
      yield* applySetters(setters, row, writing.frame, writing.rowNumber);
      const values = old.values.slice();
      for (const { slot } of setters) values[slot - target.firstSlot] = row[slot];
      this.matched++;
      if (yield* updateRow(target, old, values, touches, writing)) this.changed++;
    }
  }
}
