/**
 * JSON_TABLE. Each node that a path finds makes a row. A NESTED PATH joins its own rows to that row, as an outer join
 * would; sibling NESTED PATHs take turns, each leaving the others' columns NULL.
 */
import { resolveDataType } from '../../catalog/data-type.js';
import type { Frame, PlanContext, ResultColumn } from '../../context.js';
import { SqlError } from '../../errors/define.js';
import { jsonTableValueNotScalar, missingJsonTableValue } from '../../errors/functions.js';
import type { JsonFallback, JsonTable, JsonTableColumn } from '../../syntax/index.js';
import type { Environment } from '../../values/environment.js';
import { assigner, constantOperand, isNumeric, Json, type JsonNode } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, JSON_TYPE, type SqlType } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';
import { asDocument, nodeOf } from './arguments.js';
import { findAll, parsePath, type Path } from './path.js';
import { isContainer, JSON_TEXT } from './result.js';

const ORDINALITY: SqlType = { kind: 'integer', bytes: 4, unsigned: true };

type Read = (node: JsonNode, frame: Frame, ordinal: number) => Value;

interface Level {
  readonly path: Path;
  readonly fields: { readonly position: number; readonly read: Read }[];
  readonly nested: Level[];
}

export function compileJsonTable(table: JsonTable, source: Operand, { collation }: Pick<PlanContext, 'collation'>) {
  const columns: ResultColumn[] = [];
  const compileLevel = (path: string, definitions: readonly JsonTableColumn[]): Level => {
    const level: Level = { path: parsePath(path), fields: [], nested: [] };
    for (const column of definitions) {
      if (column.kind === 'nested') {
        level.nested.push(compileLevel(column.path, column.columns));
        continue;
      }
      const type = column.kind === 'ordinality' ? ORDINALITY : resolveDataType(column.type, collation, column.name);
      level.fields.push({ position: columns.length, read: readerOf(column, type) });
      columns.push({ name: column.name, type, nullable: true });
    }
    return level;
  };
  const top = compileLevel(table.path, table.columns);
  const { evaluate } = asDocument(source, 1, 'json_table');
  const rows = (row: Row, frame: Frame): Row[] => {
    const json = evaluate(row, frame) as Json | null;
    return json
      ? rowsOf(
          top,
          json.node,
          columns.map(() => null),
          frame,
        )
      : [];
  };
  return { columns, rows };
}

function rowsOf({ path, fields, nested }: Level, parent: JsonNode, parentRow: Row, frame: Frame): Row[] {
  return findAll(parent, path).flatMap((node, index) => {
    const row = parentRow.slice();
    for (const { position, read } of fields) row[position] = read(node, frame, index + 1);
    const joined = nested.flatMap((level) => rowsOf(level, node, row, frame));
    return joined.length > 0 ? joined : [row];
  });
}

function readerOf(column: Exclude<JsonTableColumn, { kind: 'nested' }>, type: SqlType): Read {
  if (column.kind === 'ordinality') return (_node, _frame, ordinal) => ordinal;
  const path = parsePath(column.path);
  if (column.kind === 'exists') {
    const assign = assigner(BIGINT, type, column.name);
    return (node, frame) => assign(Number(findAll(node, path).length > 0), frame, 1);
  }
  const store = storer(type, column.name);
  const onEmpty = fallbackOf(column.onEmpty, store);
  const onError = fallbackOf(column.onError, store);
  return (node, frame) => {
    const found = findAll(node, path);
    if (found.length === 0) return onEmpty(missingJsonTableValue(column.name), frame);
    try {
      return store(found.length === 1 ? found[0] : found, frame);
    } catch (error) {
      if (error instanceof SqlError) return onError(error, frame);
      throw error;
    }
  };
}

function fallbackOf(fallback: JsonFallback, store: (node: JsonNode, frame: Frame) => Value) {
  const given =
    fallback.kind === 'default' ? asDocument(constantOperand(JSON_TEXT, fallback.json), 1, 'json_table') : undefined;
  return (problem: SqlError, frame: Frame): Value => {
    if (fallback.kind === 'error') throw problem;
    return given ? store(nodeOf(given.evaluate([], frame)), frame) : null;
  };
}

/** Stores as a strict INSERT would, and so throws for a value that does not fit. */
function storer(type: SqlType, name: string): (node: JsonNode, frame: Frame) => Value {
  if (type.kind === 'json') return (node) => new Json(node);
  const assignText = assigner(JSON_TEXT, type, name);
  const assignJson = assigner(JSON_TYPE, type, name);
  return (node, frame) => {
    if (node === null) return null;
    if (isContainer(node)) throw jsonTableValueNotScalar(name);
    if (typeof node === 'string') return assignText(node, strictly(frame), 1);
    return assignJson(new Json(typeof node === 'boolean' && isNumeric(type) ? BigInt(node) : node), strictly(frame), 1);
  };
}

function strictly(frame: Frame): Environment {
  const { mode, timeZone, startMicros } = frame;
  const complain = (problem: SqlError) => {
    throw problem;
  };
  return { mode, timeZone, startMicros, strict: true, complain, warn: (warning, level) => frame.warn(warning, level) };
}
