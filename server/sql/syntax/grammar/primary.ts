/** The operands of expressions: literals, names, variables and whatever is in parentheses. */
import type { CaseExpression, ColumnReference, Expression, Literal, SystemVariable } from '../ast/expression.js';
import type { Parser } from '../parser.js';
import { columnReference, functionCall, isNiladicFunction, isReservedFunction, type ExpressionRule } from './call.js';
import { call, literal } from './nodes.js';

const CHARSETS = `armscii8 ascii big5 binary cp1250 cp1251 cp1256 cp1257 cp850 cp852 cp866 cp932 dec8 eucjpms euckr
  gb18030 gb2312 gbk geostd8 greek hebrew hp8 keybcs2 koi8r koi8u latin1 latin2 latin5 latin7 macce macroman sjis swe7
  tis620 ucs2 ujis utf16 utf16le utf32 utf8 utf8mb3 utf8mb4`;
const INTRODUCERS = new Map(CHARSETS.split(/\s+/).map((charset) => [`_${charset.toUpperCase()}`, charset]));

const CONSTANTS = new Map([
  ['NULL', literal('null', '')],
  ['TRUE', literal('boolean', '1')],
  ['FALSE', literal('boolean', '0')],
]);

export function primary(parser: Parser, bitExpression: ExpressionRule): Expression {
  const constant = optionalLiteral(parser);
  if (constant) return constant;
  if (parser.type === 'word') return word(parser, bitExpression);
  if (parser.type === 'name') return named(parser, parser.take());
  if (parser.type === 'at') return userVariable(parser);
  if (parser.at('(')) return parenthesised(parser);
  if (parser.at('?')) return parameter(parser);
  if (parser.accept('@@')) return systemVariable(parser);
  return parser.accept('{') ? odbcEscape(parser) : parser.fail();
}

export function optionalLiteral(parser: Parser): Literal | undefined {
  const { type } = parser;
  switch (type) {
    case 'integer':
    case 'decimal':
    case 'float':
    case 'hex':
    case 'bit':
      return literal(type, parser.take());
    case 'string':
      return literal(type, adjacentStrings(parser));
    case 'word':
      return wordLiteral(parser);
    default:
      return undefined;
  }
}

function adjacentStrings(parser: Parser): string {
  let text = parser.string();
  while (parser.type === 'string') text += parser.take();
  return text;
}

function wordLiteral(parser: Parser): Literal | undefined {
  const { key } = parser;
  const constant = CONSTANTS.get(key);
  if (constant && parser.accept(key)) return constant;
  const charset = INTRODUCERS.get(key);
  if (charset && parser.accept(key)) {
    const { type } = parser;
    if (type === 'hex' || type === 'bit') return literal(type, parser.take(), charset);
    return literal('string', adjacentStrings(parser), charset);
  }
  const isTemporal = key === 'DATE' || key === 'TIME' || key === 'TIMESTAMP';
  if (!isTemporal || !parser.lookAhead(() => parser.atType('string'))) return undefined;
  return literal(parser.phrase('date', 'time', 'timestamp'), parser.take());
}

export function parameter(parser: Parser): Expression {
  if (parser.program) parser.fail();
  parser.advance();
  return { kind: 'parameter', index: parser.parameterCount++ };
}

function word(parser: Parser, bitExpression: ExpressionRule): Expression {
  const { key } = parser;
  if (parser.atName()) {
    const name = parser.take();
    return parser.at('(') ? functionCall(parser, key, bitExpression) : named(parser, name);
  }
  if (parser.accept('CASE')) return caseExpression(parser);
  if (parser.accept('EXISTS')) return { kind: 'exists', query: parser.parenthesised(() => parser.query()) };
  const isNiladic = isNiladicFunction(key);
  if (!isNiladic && !isReservedFunction(key)) parser.fail();
  parser.advance();
  return isNiladic && !parser.at('(') ? call(key.toLowerCase(), []) : functionCall(parser, key, bitExpression);
}

/** A column, or a call of a function whose name is quoted or qualified. */
function named(parser: Parser, first: string): Expression {
  const column = columnReference(parser, first);
  if (parser.at('(') && column.database === undefined) {
    const args = parser.parenthesised(() => (parser.at(')') ? [] : parser.expressions()));
    return call(column.table === undefined ? column.name.toLowerCase() : column.name, args, undefined, column.table);
  }
  if (column.table !== undefined && column.database === undefined) {
    parser.program?.useRowField(column.table, column.name, false);
  }
  return parser.at('->') || parser.at('->>') ? jsonPath(parser, column) : column;
}

function jsonPath(parser: Parser, column: ColumnReference): Expression {
  const unquotes = parser.take() === '->>';
  const path = parser.at('?') ? parameter(parser) : (optionalLiteral(parser) ?? parser.fail());
  const extracted = call('json_extract', [column, path]);
  return unquotes ? call('json_unquote', [extracted]) : extracted;
}

function userVariable(parser: Parser): Expression {
  const name = parser.userVariable();
  return parser.accept(':=')
    ? { kind: 'assignment', name, value: parser.expression() }
    : { kind: 'user-variable', name };
}

function systemVariable(parser: Parser): SystemVariable {
  parser.variableCount++;
  const name = dottedName(parser);
  const [, scope, rest] = /^(global|session|local)\.(.*)/s.exec(name) ?? [];
  if (!scope) return { kind: 'system-variable', name };
  return { kind: 'system-variable', name: rest, scope: scope === 'global' ? scope : 'session' };
}

/** `a.b.c`, in lower case. */
export function dottedName(parser: Parser): string {
  let name = parser.word();
  while (parser.accept('.')) name += `.${parser.word()}`;
  return name.toLowerCase();
}

function caseExpression(parser: Parser): CaseExpression {
  const operand = parser.at('WHEN') ? undefined : parser.expression();
  const branches = [];
  do {
    parser.expect('WHEN');
    const when = parser.expression();
    parser.expect('THEN');
    branches.push({ when, then: parser.expression() });
  } while (parser.at('WHEN'));
  const otherwise = parser.accept('ELSE') ? parser.expression() : undefined;
  parser.expect('END');
  return { kind: 'case', operand, branches, otherwise };
}

/** `{d '2024-01-31'}` and `{fn f(a)}`. */
function odbcEscape(parser: Parser): Expression {
  const tag = parser.word().toLowerCase();
  const inner = parser.expression();
  parser.expect('}');
  const type = tag === 'd' ? 'date' : tag === 't' ? 'time' : tag === 'ts' ? 'timestamp' : undefined;
  return type && inner.kind === 'literal' && inner.type === 'string' ? literal(type, inner.text) : inner;
}

export function atQuery(parser: Parser): boolean {
  const { key } = parser;
  return key === 'SELECT' || key === 'WITH' || key === 'TABLE' || (key === 'VALUES' && parser.peek() === 'ROW');
}

/** Whether the token carries on a query whose first operand was in parentheses. */
export function atQueryTail(parser: Parser): boolean {
  return parser.atAny('UNION', 'INTERSECT', 'EXCEPT', 'ORDER', 'LIMIT');
}

/** Query builders write a long OR as `(((a OR b) OR c) OR d)`, so parentheses that open together take no stack. */
function parenthesised(parser: Parser): Expression {
  let open = 0;
  for (; parser.sql[parser.end] === '('; open++) parser.advance();
  for (let items = parenthesisedList(parser); ; open--) {
    const node: Expression = items.length === 1 ? items[0] : { kind: 'row', items };
    if (open === 0) return node;
    if (node.kind === 'row' || node.kind === 'subquery') parser.wrap();
    items = closeList(parser, parser.expressions(node));
  }
}

/** Expressions in parentheses, or a subquery as the only one. */
export function parenthesisedList(parser: Parser): Expression[] {
  parser.expect('(');
  return closeList(parser, atQuery(parser) ? [{ kind: 'subquery', query: parser.query() }] : parser.expressions());
}

function closeList(parser: Parser, items: Expression[]): Expression[] {
  const [first] = items;
  // Only now is `((SELECT 1) UNION ...` told from `((SELECT 1) + ...`.
  if (items.length === 1 && first.kind === 'subquery' && atQueryTail(parser)) {
    items[0] = { kind: 'subquery', query: parser.query(first.query) };
  }
  parser.expect(')');
  return items;
}
