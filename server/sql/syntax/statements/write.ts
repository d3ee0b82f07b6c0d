/** INSERT, REPLACE, UPDATE, DELETE and LOAD DATA. Each rule starts after the statement's first word. */
import { wrongUsage } from '../../errors/query.js';
import type { Expression } from '../ast/expression.js';
import type { Limit, QualifiedName, With } from '../ast/query.js';
import type { Assignment, DeleteStatement, InsertStatement, LoadDataStatement, UpdateStatement } from '../ast/write.js';
import type { Parser } from '../parser.js';
import { columnReference } from '../grammar/call.js';
import { valueOrDefault } from '../grammar/expression.js';
import { atQuery, optionalLiteral } from '../grammar/primary.js';
import { limitValue, optionalWhere } from '../grammar/query.js';
import { namedTable, refusePartitions, tableReferences } from '../grammar/table.js';
import { textFormat } from '../grammar/text-format.js';
import { acceptCharsetKeyword, charsetName } from '../grammar/type.js';
import { optionalOrderBy } from '../grammar/window.js';

export function insert(parser: Parser, replace: boolean): InsertStatement {
  parser.acceptAny('LOW_PRIORITY', 'DELAYED', 'HIGH_PRIORITY');
  const ignore = !replace && parser.accept('IGNORE');
  parser.accept('INTO');
  const table = parser.qualifiedName();
  refusePartitions(parser);
  const { columns, source } = parser.accept('SET') ? assignedRow(parser) : listedRows(parser);
  const rowAlias =
    !replace && source.kind === 'rows' && parser.accept('AS')
      ? { name: parser.name(), columns: parser.at('(') ? parser.names() : undefined }
      : undefined;
  let onDuplicate: Assignment[] | undefined;
  if (!replace && parser.accept('ON')) {
    parser.expect('DUPLICATE', 'KEY', 'UPDATE');
    onDuplicate = parser.list(assignment);
  }
  return { kind: 'insert', replace, ignore, table, columns, source, rowAlias, onDuplicate };
}

function assignedRow(parser: Parser): Pick<InsertStatement, 'columns' | 'source'> {
  const assignments = parser.list(assignment);
  return {
    columns: assignments.map(({ column }) => column),
    source: { kind: 'rows', rows: [assignments.map(({ value }) => value)] },
  };
}

function listedRows(parser: Parser): Pick<InsertStatement, 'columns' | 'source'> {
  const hasColumns = parser.at('(') && !atParenthesisedQuery(parser);
  const columnList = () => (parser.at(')') ? undefined : parser.list(() => columnReference(parser)));
  const columns = hasColumns ? parser.parenthesised(columnList) : undefined;
  if (parser.acceptAny('VALUES', 'VALUE')) return { columns, source: { kind: 'rows', rows: parser.list(row) } };
  return { columns, source: { kind: 'query', query: parser.query() } };
}

export function atParenthesisedQuery(parser: Parser): boolean {
  return parser.at('(') && parser.lookAhead(() => parser.at('(') || atQuery(parser));
}

function row(parser: Parser): Expression[] {
  parser.accept('ROW');
  return parser.parenthesised(rowValues);
}

function rowValues(parser: Parser): Expression[] {
  // An array that has grown has room to spare, which adds up over a million rows. Its copy has none.
  return parser.at(')') ? [] : parser.list(rowValue).slice();
}

/** Most values of a long list are bare literals, for which there is no need to look for operators. */
function rowValue(parser: Parser): Expression {
  return (parser.endsListItem ? optionalLiteral(parser) : undefined) ?? valueOrDefault(parser);
}

function assignment(parser: Parser): Assignment {
  const column = columnReference(parser);
  if (!parser.accept('=')) parser.expect(':=');
  return { column, value: valueOrDefault(parser) };
}

function optionalRowLimit(parser: Parser): Limit | undefined {
  return parser.accept('LIMIT') ? { count: limitValue(parser) } : undefined;
}

export function update(parser: Parser, common: With | undefined): UpdateStatement {
  parser.accept('LOW_PRIORITY');
  const ignore = parser.accept('IGNORE');
  const from = tableReferences(parser);
  parser.expect('SET');
  const assignments = parser.list(assignment);
  const where = optionalWhere(parser);
  const orderBy = optionalOrderBy(parser);
  const limit = optionalRowLimit(parser);
  if (from.kind === 'join' && (orderBy ?? limit)) throw wrongUsage('UPDATE', orderBy ? 'ORDER BY' : 'LIMIT');
  return { kind: 'update', with: common, ignore, from, assignments, where, orderBy, limit };
}

export function deleteRows(parser: Parser, common: With | undefined): DeleteStatement {
  let ignore = false;
  while (parser.atAny('LOW_PRIORITY', 'QUICK', 'IGNORE')) ignore = parser.take().toUpperCase() === 'IGNORE' || ignore;
  const startsWithFrom = parser.accept('FROM');
  const targets = parser.list(deleteTarget);
  if (!startsWithFrom || targets.length > 1 || parser.at('USING')) {
    parser.expect(startsWithFrom ? 'USING' : 'FROM');
    const from = tableReferences(parser);
    return { kind: 'delete', with: common, ignore, targets, from, where: optionalWhere(parser) };
  }
  return {
    kind: 'delete',
    with: common,
    ignore,
    from: namedTable(parser, targets[0].database, targets[0].name),
    where: optionalWhere(parser),
    orderBy: optionalOrderBy(parser),
    limit: optionalRowLimit(parser),
  };
}

function deleteTarget(parser: Parser): QualifiedName {
  const first = parser.name();
  if (parser.acceptAll('.', '*') || !parser.accept('.')) return { name: first };
  const name = parser.word();
  parser.acceptAll('.', '*');
  return { database: first, name };
}

export function loadData(parser: Parser): LoadDataStatement {
  if (parser.atAny('XML', 'INDEX')) parser.refuse(`LOAD ${parser.key}`);
  parser.expect('DATA');
  parser.acceptAny('LOW_PRIORITY', 'CONCURRENT');
  const local = parser.accept('LOCAL');
  parser.expect('INFILE');
  const path = parser.string();
  const duplicates = parser.acceptPhrase('replace', 'ignore');
  parser.expect('INTO', 'TABLE');
  const table = parser.qualifiedName();
  refusePartitions(parser);
  const charset = acceptCharsetKeyword(parser) ? charsetName(parser) : undefined;
  const format = textFormat(parser);
  let ignoreLines = 0;
  if (parser.accept('IGNORE')) {
    ignoreLines = parser.integer();
    parser.phrase('lines', 'rows');
  }
  const fieldList = () => (parser.at(')') ? undefined : parser.list(loadedField));
  const fields = parser.at('(') ? parser.parenthesised(fieldList) : undefined;
  const assignments = parser.accept('SET') ? parser.list(assignment) : [];
  return { kind: 'load-data', local, path, duplicates, table, charset, format, ignoreLines, fields, assignments };
}

function loadedField(parser: Parser) {
  return parser.type === 'at'
    ? { kind: 'user-variable' as const, name: parser.userVariable() }
    : columnReference(parser);
}
