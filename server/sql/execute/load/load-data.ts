/** LOAD DATA: an INSERT whose rows come from a file, a piece at a time. */
import type { ClientFile, Executable, PlanContext } from '../../context.js';
import { packetTooLarge } from '../../errors/connection.js';
import { tooFewFields, tooManyFields } from '../../errors/load.js';
import { bindExpression } from '../../plan/index.js';
import type { ColumnReference, LoadDataStatement } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import { type Charset, charsetOf, collationOf, isBinary, stringType } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import type { SqlType } from '../../values/type.js';
import { bindAssignment } from '../write/assignments.js';
import { Inserter, planDefaults } from '../write/inserter.js';
import { Writing } from '../write/row-steps.js';
import { type Setter, setterOf } from '../write/setters.js';
import { columnOf, layoutsOf, openTarget, positionOf, requireOnTarget, type Target } from '../write/target.js';
import { type Field, marksOf, RecordReader } from './records.js';
import { openServerFile } from './server-file.js';

const LONGEST_TEXT = 2 ** 32 - 1;

export function planLoadData(statement: LoadDataStatement, context: PlanContext): Executable {
  const { table, local, path, duplicates, format, ignoreLines } = statement;
  if (!local) context.require('FILE');
  const target = openTarget(table, context, 'INSERT');
  if (duplicates === 'replace') requireOnTarget(table, context, 'DELETE');
  const fallback = context.catalog.database(context.database ?? target.database)?.collation ?? context.collation;
  const charset = statement.charset === undefined ? collationOf(fallback).charset : charsetOf(statement.charset);
  const marks = marksOf(format, (text) => charsetOf('utf8mb4').toBytes(text));
  const { setters, given, fieldCount } = planFields(statement, target, charset, context);
  const onDuplicate = duplicates === 'replace' ? duplicates : undefined;
  const plan = { target, ...planDefaults(target, given), onDuplicate, rowCount: undefined } as const;

  return {
    writes: 'rows',
    *run(frame) {
      const file = local ? frame.clientFile(path) : yield* openServerFile(path, frame);
      // A client cannot be stopped in the middle of its file, so MySQL makes warnings of its errors.
      const writing = new Writing(frame, duplicates === 'ignore' || (local && duplicates !== 'replace'));
      const inserter = new Inserter(plan, writing);
      yield* forEachRecord(file, new RecordReader(marks), ignoreLines, writing, (fields) => {
        if (fields.length > fieldCount) {
          frame.complain(tooManyFields(writing.rowNumber));
          fields.length = fieldCount;
        }
        for (; fields.length < fieldCount; fields.push(null)) frame.complain(tooFewFields(writing.rowNumber));
        return inserter.add(setters, fields);
      });
      const { inserted, deleted } = inserter.counts;
      const info = `Records: ${writing.rowNumber}  Deleted: ${deleted}  Skipped: ${writing.rowNumber - inserted}`;
      return { ...inserter.finish(), info: `${info}  Warnings: ${frame.warningCount}` };
    },
  };
}

function* forEachRecord(
  file: ClientFile,
  reader: RecordReader,
  skipped: number,
  writing: Writing,
  take: (fields: Field[]) => Task<void>,
): Task<void> {
  const maxLineBytes = Number(writing.frame.session.variable('max_allowed_packet'));
  for (let isComplete = false, retryAtBytes = 0; !isComplete;) {
    const chunk = yield* file.read();
    isComplete = !chunk;
    reader.feed(chunk);
    // A line that is not all there is read again from its start, so each attempt waits for twice as much.
    if (!isComplete && reader.unreadBytes < retryAtBytes) continue;
    while (skipped > 0 && reader.skipLine()) skipped--;
    for (let fields; skipped === 0 && (fields = reader.next());) {
      const pause = writing.advance();
      if (pause) yield pause;
      yield* take(fields);
    }
    if (reader.unreadBytes > maxLineBytes) throw packetTooLarge();
    retryAtBytes = 2 * reader.unreadBytes;
  }
}

/** The setters work on a row of the table's columns, followed by the line's fields. */
function planFields(
  { fields: written, assignments }: LoadDataStatement,
  target: Target,
  charset: Charset,
  context: PlanContext,
) {
  const { writer } = target;
  const { columns } = writer.definition;
  const visible = target.columns.filter(({ invisible }) => !invisible);
  const fields = written ?? visible.map(({ name }): ColumnReference => ({ kind: 'column', name }));
  const fieldAt = (at: number, type?: SqlType) =>
    fieldOperand(columns.length + at, type && isBytes(type) ? charsetOf('binary') : charset);
  const variables = new Map<string, Operand>();
  const given: number[] = [];

  const setters = fields.flatMap((field, at): Setter | Setter[] => {
    if (field.kind === 'user-variable') {
      variables.set(field.name, fieldAt(at));
      return variableSetter(field.name, columns.length + at, fieldAt(at));
    }
    const position = positionOf(columnOf(target, field));
    const column = columns[position];
    if (column.generated) return [];
    given.push(position);
    return setterOf(column, position, fieldAt(at, column.type));
  });

  const layouts = layoutsOf(target.database, target.name, target.columns, 0);
  for (const { column, value } of assignments) {
    const position = positionOf(columnOf(target, column));
    const intercept = (node: typeof value) => (node.kind === 'user-variable' ? variables.get(node.name) : undefined);
    const setter = bindAssignment(writer, position, value, 0, (node) =>
      bindExpression(node, context, layouts, { intercept }),
    );
    if (setter) setters.push(setter);
    given.push(position);
  }
  return { setters, given, fieldCount: fields.length };
}

function isBytes(type: SqlType): boolean {
  return isBinary(type) || type.kind === 'bit' || type.kind === 'geometry';
}

function fieldOperand(slot: number, charset: Charset): Operand {
  const decode = (bytes: string) => (/[\x80-\xff]/.test(bytes) ? charset.decode(Buffer.from(bytes, 'latin1')) : bytes);
  return {
    type: stringType(LONGEST_TEXT, charset.defaultCollation),
    nullable: true,
    evaluate: (row) => (row[slot] === null ? null : decode(row[slot] as string)),
  };
}

/** Gives the field to the variable, and leaves it in its slot. */
function variableSetter(name: string, slot: number, { type, evaluate }: Operand): Setter {
  return {
    slot,
    evaluate(row, frame) {
      frame.session.userVariables.set(name, { type, value: evaluate(row, frame) });
      return row[slot];
    },
    assign: (value) => value,
  };
}
