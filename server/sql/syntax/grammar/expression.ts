/**
 * Operators, by Pratt's method: read an operand, then keep taking operators that bind at least as tightly as the
 * caller allows. A run of operators is a loop, so only nesting uses the stack.
 */
import type { ComparisonOperator, Expression } from '../ast/expression.js';
import type { Parser } from '../parser.js';
import { intervalUnit, optionalIntervalUnit } from './interval.js';
import { call } from './nodes.js';
import { parenthesisedList, primary } from './primary.js';
import { charsetName } from './type.js';

/** From the loosest to the tightest. */
const OR = 1;
const XOR = 2;
const AND = 3;
const NOT = 4;
const COMPARISON = 5;
const PREDICATE = 6;
const BIT_OR = 7;
const BIT_AND = 8;
const SHIFT = 9;
const SUM = 10;
const PRODUCT = 11;
const BIT_XOR = 12;
const CONCAT = 13;
const UNARY = 14;
const COLLATE = 15;

const LEVELS: readonly (readonly [number, string])[] = [
  [OR, 'OR ||'],
  [XOR, 'XOR'],
  [AND, 'AND &&'],
  [COMPARISON, '= <=> <> != < <= > >= IS'],
  [PREDICATE, 'NOT IN BETWEEN LIKE REGEXP RLIKE SOUNDS MEMBER'],
  [BIT_OR, '|'],
  [BIT_AND, '&'],
  [SHIFT, '<< >>'],
  [SUM, '+ -'],
  [PRODUCT, '* / % DIV MOD'],
  [BIT_XOR, '^'],
  [COLLATE, 'COLLATE'],
];
const PRECEDENCE = new Map(LEVELS.flatMap(([level, keys]) => keys.split(' ').map((key) => [key, level] as const)));

export function expression(parser: Parser): Expression {
  return operators(parser, OR);
}

/** An expression, or a bare DEFAULT. */
export function valueOrDefault(parser: Parser): Expression {
  if (!parser.at('DEFAULT') || parser.peek() === '(') return expression(parser);
  parser.advance();
  return { kind: 'default' };
}

function operators(parser: Parser, loosest: number): Expression {
  const outer = parser.descend();
  const whole = operatorsAfter(parser, operand(parser, loosest), loosest);
  parser.ascend(outer);
  return whole;
}

export function operatorsAfter(parser: Parser, first: Expression, loosest = OR): Expression {
  let left = first;
  let tightest = COLLATE;
  for (let level = precedence(parser); level >= loosest && level <= tightest; level = precedence(parser)) {
    const whole = infix(parser, left, level);
    if (whole !== left) parser.wrap();
    left = whole;
    tightest = level;
  }
  return left;
}

/** 0 if the token is not an operator. */
function precedence(parser: Parser): number {
  switch (parser.key) {
    case ',':
    case ')':
      return 0;
    case '||':
      return parser.mode.pipesAsConcat ? CONCAT : OR;
    // These two may be aliases.
    case 'SOUNDS':
      return parser.peek() === 'LIKE' ? PREDICATE : 0;
    case 'MEMBER':
      return ['OF', '('].includes(parser.peek()) ? PREDICATE : 0;
    default:
      return PRECEDENCE.get(parser.key) ?? 0;
  }
}

function operand(parser: Parser, loosest: number): Expression {
  if (parser.key === '') return primary(parser, bitExpression);
  if (parser.accept('-')) return call('negate', [operators(parser, UNARY)]);
  if (parser.accept('+')) return operators(parser, UNARY);
  if (parser.accept('~')) return call('~', [operators(parser, UNARY)]);
  if (parser.accept('!')) return call('not', [operators(parser, UNARY)]);
  if (parser.accept('BINARY')) return { kind: 'cast', operand: operators(parser, UNARY), type: { name: 'binary' } };
  if (parser.accept('INTERVAL')) return leadingInterval(parser);
  if (!parser.at('NOT')) return primary(parser, bitExpression);
  const level = parser.mode.highNotPrecedence ? UNARY : NOT;
  if (level < loosest && level === NOT) parser.fail();
  parser.advance();
  return call('not', [operators(parser, level)]);
}

/** An expression with no comparison or predicate at its top. */
export function bitExpression(parser: Parser): Expression {
  return operators(parser, BIT_OR);
}

/** `INTERVAL 1 DAY + a`, or the function `INTERVAL(a, b, ...)`. */
function leadingInterval(parser: Parser): Expression {
  const amount = operators(parser, parser.at('(') && isArgumentList(parser) ? COLLATE : OR);
  if (amount.kind === 'row') return call('interval', amount.items);
  const unit = intervalUnit(parser);
  parser.expect('+');
  return call('date_add', [operators(parser, PRODUCT), amount], unit);
}

/** Whether the parentheses that open here hold a comma of their own and have no unit after them. */
function isArgumentList(parser: Parser): boolean {
  return parser.lookAhead(() => {
    let hasComma = false;
    for (let depth = 1; depth > 0 && !parser.atType('end') && !parser.atType('invalid'); parser.advance()) {
      if (parser.at('(')) depth++;
      else if (parser.at(')')) depth--;
      else if (parser.at(',') && depth === 1) hasComma = true;
    }
    return hasComma && optionalIntervalUnit(parser) === undefined;
  });
}

function infix(parser: Parser, left: Expression, level: number): Expression {
  if (level === OR || level === AND) return chain(parser, left, level);
  if (level === PREDICATE) return predicate(parser, left);
  const { key } = parser;
  parser.advance();
  if (key === 'IS') return truthTest(parser, left);
  if (level === COMPARISON) return comparison(parser, left, key === '!=' ? '<>' : (key as ComparisonOperator));
  if (level === COLLATE) return { kind: 'collate', operand: left, collation: charsetName(parser) };
  if (level === SUM && parser.at('INTERVAL') && !parser.lookAhead(() => parser.at('(') && isArgumentList(parser))) {
    parser.advance();
    return call(key === '+' ? 'date_add' : 'date_sub', [left, expression(parser)], intervalUnit(parser));
  }
  const name = level === CONCAT ? 'concat' : key === 'MOD' ? '%' : key.toLowerCase();
  return call(name, [left, operators(parser, level + 1)]);
}

/** `(a OR b) OR c` adds to the node that is there, so the tree grows no higher. */
function chain(parser: Parser, first: Expression, level: number): Expression {
  const kind = level === AND ? 'and' : 'or';
  const node: Expression & { kind: 'and' | 'or' } = first.kind === kind ? first : { kind, operands: [first] };
  const operands = node.operands as Expression[];
  while (precedence(parser) === level) {
    parser.advance();
    const next = operators(parser, level + 1);
    if (next.kind === kind) for (const inner of next.operands) operands.push(inner);
    else operands.push(next);
  }
  return node;
}

function truthTest(parser: Parser, left: Expression): Expression {
  const test = parser.accept('NOT') ? 'is not' : 'is';
  const value = parser.phrase('null', 'true', 'false', 'unknown');
  return call(`${test} ${value === 'unknown' ? 'null' : value}`, [left]);
}

function comparison(parser: Parser, left: Expression, operator: ComparisonOperator): Expression {
  const { key } = parser;
  if ((key === 'ALL' || key === 'ANY' || key === 'SOME') && operator !== '<=>' && parser.peek() === '(') {
    parser.advance();
    const query = parser.parenthesised(() => parser.query());
    return { kind: 'quantified', operator, quantifier: key === 'ALL' ? 'all' : 'any', left, query };
  }
  return { kind: 'comparison', operator, left, right: operators(parser, PREDICATE) };
}

function predicate(parser: Parser, left: Expression): Expression {
  if (parser.acceptAll('SOUNDS', 'LIKE')) {
    const right = call('soundex', [bitExpression(parser)]);
    return { kind: 'comparison', operator: '=', left: call('soundex', [left]), right };
  }
  if (parser.accept('MEMBER')) {
    parser.accept('OF');
    return call('member of', [left, parser.parenthesised(expression)]);
  }
  const negated = parser.accept('NOT');
  if (parser.accept('IN')) return membership(parser, left, negated);
  if (parser.accept('BETWEEN')) {
    const low = bitExpression(parser);
    parser.expect('AND');
    return { kind: 'between', negated, operand: left, low, high: operators(parser, PREDICATE) };
  }
  const name = parser.phrase('like', 'regexp', 'rlike') === 'like' ? 'like' : 'regexp_like';
  const args = [left, bitExpression(parser)];
  if (name === 'like' && parser.accept('ESCAPE')) args.push(operators(parser, CONCAT));
  return negated ? call('not', [call(name, args)]) : call(name, args);
}

function membership(parser: Parser, left: Expression, negated: boolean): Expression {
  const list = parenthesisedList(parser);
  const [first] = list;
  if (list.length > 1 || first.kind !== 'subquery') return { kind: 'in', negated, operand: left, list };
  const { query } = first;
  return { kind: 'quantified', operator: negated ? '<>' : '=', quantifier: negated ? 'all' : 'any', left, query };
}
