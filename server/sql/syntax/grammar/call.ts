/** Calls of functions, among them those whose arguments have a syntax of their own. */
import type { AggregateCall, ColumnReference, Expression, MatchAgainst, WindowCall } from '../ast/expression.js';
import type { Parser } from '../parser.js';
import { call } from './nodes.js';
import { castType, charsetName } from './type.js';
import { optionalOrderBy, over } from './window.js';
import { intervalUnit } from './interval.js';

export type ExpressionRule = (parser: Parser) => Expression;

const words = (text: string) => new Set(text.split(/\s+/));

const AGGREGATES = words(`AVG BIT_AND BIT_OR BIT_XOR COUNT GROUP_CONCAT JSON_ARRAYAGG JSON_OBJECTAGG MAX MIN STD STDDEV
  STDDEV_POP STDDEV_SAMP SUM VARIANCE VAR_POP VAR_SAMP`);
const DISTINCT_AGGREGATES = words('AVG COUNT GROUP_CONCAT MAX MIN SUM');
const NILADIC_FUNCTIONS = words(`CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER LOCALTIME LOCALTIMESTAMP
  UTC_DATE UTC_TIME UTC_TIMESTAMP`);
const RESERVED_FUNCTIONS = words(`CHAR CONVERT DATABASE DEFAULT GROUPING IF INSERT LEFT MATCH MOD REPEAT REPLACE RIGHT
  ROW SCHEMA VALUES`);

/** With the fewest and the most arguments. */
const WINDOW_FUNCTIONS = new Map<string, readonly [number, number]>([
  ['CUME_DIST', [0, 0]],
  ['DENSE_RANK', [0, 0]],
  ['PERCENT_RANK', [0, 0]],
  ['RANK', [0, 0]],
  ['ROW_NUMBER', [0, 0]],
  ['NTILE', [1, 1]],
  ['FIRST_VALUE', [1, 1]],
  ['LAST_VALUE', [1, 1]],
  ['NTH_VALUE', [2, 2]],
  ['LAG', [1, 3]],
  ['LEAD', [1, 3]],
]);

/** Each reads what is between the parentheses. */
const SPECIAL_ARGUMENTS = new Map<string, (parser: Parser, bitExpression: ExpressionRule) => Expression>([
  ['ADDDATE', (parser) => dateArithmetic(parser, 'date_add', 'day')],
  ['SUBDATE', (parser) => dateArithmetic(parser, 'date_sub', 'day')],
  ['DATE_ADD', (parser) => dateArithmetic(parser, 'date_add')],
  ['DATE_SUB', (parser) => dateArithmetic(parser, 'date_sub')],
  ['TIMESTAMPADD', timestampAdd],
  ['TIMESTAMPDIFF', timestampDiff],
  ['EXTRACT', extract],
  ['GET_FORMAT', getFormat],
  ['CAST', cast],
  ['CONVERT', convert],
  ['CHAR', char],
  ['POSITION', position],
  ['SUBSTR', substring],
  ['SUBSTRING', substring],
  ['MID', substring],
  ['TRIM', trim],
  ['JSON_VALUE', jsonValue],
  ['WEIGHT_STRING', weightString],
  ['MOD', (parser) => call('%', countedArguments(parser, 2, 2))],
  ['ROW', (parser) => ({ kind: 'row', items: countedArguments(parser, 2, Infinity) })],
  ['DEFAULT', (parser) => ({ kind: 'default', column: columnReference(parser) })],
  ['VALUES', (parser) => ({ kind: 'inserted-value', column: columnReference(parser) })],
]);

/** Whether the word calls a function even without parentheses. */
export const isNiladicFunction = (key: string): boolean => NILADIC_FUNCTIONS.has(key);

export const isReservedFunction = (key: string): boolean => RESERVED_FUNCTIONS.has(key) || WINDOW_FUNCTIONS.has(key);

export function columnReference(parser: Parser, first = parser.name()): ColumnReference {
  if (!parser.accept('.')) return { kind: 'column', database: undefined, table: undefined, name: first };
  const second = parser.word();
  if (!parser.accept('.')) return { kind: 'column', database: undefined, table: first, name: second };
  return { kind: 'column', database: first, table: second, name: parser.word() };
}

/** Reads what follows the function's name, `key`. */
export function functionCall(parser: Parser, key: string, bitExpression: ExpressionRule): Expression {
  if (AGGREGATES.has(key)) return aggregate(parser, key);
  if (key === 'MATCH') return match(parser, bitExpression);
  const arity = WINDOW_FUNCTIONS.get(key);
  if (arity) return windowCall(parser, key, arity);
  const special = SPECIAL_ARGUMENTS.get(key);
  parser.expect('(');
  const result = special?.(parser, bitExpression) ?? call(key.toLowerCase(), countedArguments(parser, 0, Infinity));
  parser.expect(')');
  return result;
}

function countedArguments(parser: Parser, fewest: number, most: number): Expression[] {
  const args = [];
  while (args.length < fewest || (args.length < most && !parser.at(')'))) {
    if (args.length > 0) parser.expect(',');
    args.push(parser.expression());
  }
  return args;
}

function aggregate(parser: Parser, key: string): AggregateCall {
  parser.expect('(');
  const distinct = DISTINCT_AGGREGATES.has(key) && parser.acceptAny('DISTINCT', 'DISTINCTROW');
  if (!distinct) parser.accept('ALL');
  const concatenates = key === 'GROUP_CONCAT';
  const count = key === 'JSON_OBJECTAGG' ? 2 : 1;
  const takesList = concatenates || (key === 'COUNT' && distinct);
  const countsRows = key === 'COUNT' && !distinct && parser.accept('*');
  const args = countsRows ? [] : countedArguments(parser, count, count);
  while (takesList && parser.accept(',')) args.push(parser.expression());
  const orderBy = concatenates ? optionalOrderBy(parser) : undefined;
  const separator = concatenates && parser.accept('SEPARATOR') ? parser.bytes() : undefined;
  parser.expect(')');
  const window = parser.at('OVER') ? over(parser) : undefined;
  return { kind: 'aggregate', name: key.toLowerCase(), args, distinct, orderBy, separator, over: window };
}

function windowCall(parser: Parser, key: string, [fewest, most]: readonly [number, number]): WindowCall {
  const args = parser.parenthesised(() => countedArguments(parser, fewest, most));
  if (parser.acceptPhrase('from first', 'from last') === 'from last') parser.refuse('FROM LAST');
  if (parser.acceptPhrase('respect nulls', 'ignore nulls') === 'ignore nulls') parser.refuse('IGNORE NULLS');
  return { kind: 'window', name: key.toLowerCase(), args, over: over(parser) };
}

function match(parser: Parser, bitExpression: ExpressionRule): MatchAgainst {
  const columnList = () => parser.list(() => columnReference(parser));
  const columns = parser.at('(') ? parser.parenthesised(columnList) : columnList();
  parser.expect('AGAINST', '(');
  const against = bitExpression(parser);
  const isBoolean = parser.acceptPhrase('in boolean mode', 'in natural language mode') === 'in boolean mode';
  const expands = !isBoolean && parser.acceptAll('WITH', 'QUERY', 'EXPANSION');
  parser.expect(')');
  return { kind: 'match', columns, against, mode: isBoolean ? 'boolean' : expands ? 'expansion' : 'natural' };
}

function dateArithmetic(parser: Parser, name: string, defaultUnit?: string): Expression {
  const date = parser.expression();
  parser.expect(',');
  if (defaultUnit && !parser.at('INTERVAL')) return call(name, [date, parser.expression()], defaultUnit);
  parser.expect('INTERVAL');
  return call(name, [date, parser.expression()], intervalUnit(parser));
}

function timestampAdd(parser: Parser): Expression {
  const { args, keyword } = timestampDiff(parser);
  return call('date_add', args.toReversed(), keyword);
}

function timestampDiff(parser: Parser) {
  const { start } = parser;
  const unit = intervalUnit(parser);
  if (unit.includes('_')) parser.fail(start);
  parser.expect(',');
  return call('timestampdiff', countedArguments(parser, 2, 2), unit);
}

function extract(parser: Parser): Expression {
  const unit = intervalUnit(parser);
  parser.expect('FROM');
  return call('extract', [parser.expression()], unit);
}

function getFormat(parser: Parser): Expression {
  const type = parser.phrase('date', 'time', 'datetime', 'timestamp');
  parser.expect(',');
  return call('get_format', [parser.expression()], type);
}

function cast(parser: Parser): Expression {
  const operand = parser.expression();
  if (parser.at('AT')) parser.refuse('CAST ... AT TIME ZONE');
  parser.expect('AS');
  const type = castType(parser);
  if (parser.at('ARRAY')) parser.refuse('multi-valued indexes');
  return { kind: 'cast', operand, type };
}

function convert(parser: Parser): Expression {
  const operand = parser.expression();
  if (parser.accept('USING')) return { kind: 'convert', operand, charset: charsetName(parser) };
  parser.expect(',');
  return { kind: 'cast', operand, type: castType(parser) };
}

function char(parser: Parser): Expression {
  return call('char', parser.expressions(), parser.accept('USING') ? charsetName(parser) : undefined);
}

function position(parser: Parser, bitExpression: ExpressionRule): Expression {
  const needle = bitExpression(parser);
  parser.expect('IN');
  return call('locate', [needle, parser.expression()]);
}

function substring(parser: Parser): Expression {
  const text = parser.expression();
  const [beforeStart, beforeLength] = parser.at('FROM') ? ['FROM', 'FOR'] : [',', ','];
  parser.expect(beforeStart);
  const args = [text, parser.expression()];
  if (parser.accept(beforeLength)) args.push(parser.expression());
  return call('substring', args);
}

function trim(parser: Parser): Expression {
  const side = parser.acceptPhrase('leading', 'trailing', 'both');
  if (side && parser.accept('FROM')) return call('trim', [parser.expression()], side);
  const first = parser.expression();
  if (!side && !parser.at('FROM')) return call('trim', [first], 'both');
  parser.expect('FROM');
  return call('trim', [parser.expression(), first], side ?? 'both');
}

function jsonValue(parser: Parser): Expression {
  const value = call('json_value', countedArguments(parser, 2, 2));
  const type = parser.accept('RETURNING') ? castType(parser) : undefined;
  parser.acceptAll('NULL', 'ON', 'EMPTY');
  parser.acceptAll('NULL', 'ON', 'ERROR');
  if (parser.atAny('DEFAULT', 'ERROR')) parser.refuse(`JSON_VALUE with ${parser.key} ON EMPTY or ON ERROR`);
  return type ? { kind: 'cast', operand: value, type } : value;
}

function weightString(parser: Parser): Expression {
  const text = parser.expression();
  if (parser.at('AS')) parser.refuse('WEIGHT_STRING with AS');
  return call('weight_string', [text]);
}
