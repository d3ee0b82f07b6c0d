/** ANALYZE, OPTIMIZE, CHECK, REPAIR and CHECKSUM TABLE. What goes wrong with one table is a row of the answer. */
import { createHash } from 'node:crypto';
import { EngineError } from '../../../../engine/index.js';
import type { Executable, Frame, PlanContext, ResultColumn } from '../../context.js';
import { SqlError } from '../../errors/define.js';
import { noSuchTable } from '../../errors/query.js';
import { wrongObject } from '../../errors/schema.js';
import { forgetSamples } from '../../plan/optimize/statistics.js';
import type { Table } from '../../storage/types.js';
import type { MaintenanceStatement } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import { formatter, stringType } from '../../values/index.js';
import { UNSIGNED_BIGINT } from '../../values/type.js';
import type { Row } from '../../values/value.js';
import { dotted, fullName, type FullName } from './names.js';
import { allIndexes } from './table/draft.js';
import { findDisagreements, scanRows } from './table/rows.js';

type Message = readonly [type: string, text: string];

const textColumn = (name: string): ResultColumn => ({
  name,
  type: stringType(255, 'utf8mb4_0900_ai_ci'),
  nullable: true,
});

const MESSAGE_COLUMNS = ['Table', 'Op', 'Msg_type', 'Msg_text'].map(textColumn);
const CHECKSUM_COLUMNS = [textColumn('Table'), { name: 'Checksum', type: UNSIGNED_BIGINT, nullable: true }];
const OK: Message = ['status', 'OK'];

const OPERATIONS: Record<'analyze' | 'optimize' | 'check' | 'repair', (table: Table, frame: Frame) => Task<Message[]>> =
  {
    *analyze(table) {
      forgetSamples(table);
      return [OK];
    },
    *optimize(table, frame) {
      for (const { family } of allIndexes(table.definition)) yield frame.interruptible(frame.engine.purge(family));
      return [OK];
    },
    check,
    *repair() {
      return [['note', "The storage engine for the table doesn't support repair"]];
    },
  };

export function planMaintenance({ operation, tables }: MaintenanceStatement, context: PlanContext): Executable {
  const columns = operation === 'checksum' ? CHECKSUM_COLUMNS : MESSAGE_COLUMNS;
  const targets = tables.map((written) => {
    const name = fullName(written, context);
    return { name: dotted(name), table: findTable(name, context) };
  });
  return {
    columns,
    writes: operation === 'optimize' ? 'schema' : undefined,
    *run(frame) {
      const rows: Row[] = [];
      for (const { name, table } of targets) {
        if (operation === 'checksum') {
          if (table instanceof SqlError) frame.warn(table);
          rows.push([name, table instanceof SqlError ? null : yield* checksum(table, frame)]);
        } else {
          const messages = table instanceof SqlError ? failure(table) : yield* OPERATIONS[operation](table, frame);
          rows.push(...messages.map((message) => [name, operation, ...message]));
        }
      }
      frame.output.begin(columns);
      const drained = frame.output.write(rows);
      if (drained) yield drained;
      frame.output.end();
      return undefined;
    },
  };
}

function findTable(name: FullName, context: PlanContext): Table | SqlError {
  try {
    const relation = context.relation(name.database, name.name, 'SELECT');
    return relation.kind === 'table' ? relation.table : wrongObject(dotted(name), 'BASE TABLE');
  } catch (error) {
    if (error instanceof SqlError && error.code === noSuchTable.code) return error;
    throw error;
  }
}

function failure(error: SqlError): Message[] {
  return [
    ['Error', error.message],
    ['status', 'Operation failed'],
  ];
}

/** Reads every block against its checksum, then holds each index against the rows. */
function* check(table: Table, frame: Frame): Task<Message[]> {
  const problems = [];
  try {
    for (const { family } of allIndexes(table.definition)) yield frame.interruptible(frame.engine.verify(family));
    problems.push(...(yield* findDisagreements(table, frame)));
  } catch (error) {
    if (!(error instanceof EngineError && error.code === 'corruption')) throw error;
    problems.push(error.message);
  }
  return problems.length === 0 ? [OK] : [...problems.map((text): Message => ['Warning', text]), ['error', 'Corrupt']];
}

/** A sum over the rows' values as text, so that it depends neither on their order nor on how they are stored. */
function* checksum(table: Table, frame: Frame): Task<number> {
  const formats = table.definition.columns.map(({ type }) => formatter(type));
  let sum = 0;
  yield* scanRows(table, frame, (row) => {
    const texts = formats.map((format, column) => (row[column] === null ? null : format(row[column])));
    sum = (sum + createHash('sha1').update(JSON.stringify(texts)).digest().readUInt32BE()) % 2 ** 32;
  });
  return sum;
}
