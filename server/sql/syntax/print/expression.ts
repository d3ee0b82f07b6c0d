/**
 * Expressions as canonical SQL, in the style of MySQL's own catalog: words in lower case, names quoted, and each
 * operator in parentheses. The text means the same under the default `sql_mode`, whatever mode it was read in.
 */
import type {
  AggregateCall,
  CallExpression,
  CaseExpression,
  Expression,
  FrameBound,
  Literal,
  Over,
  WindowSpecification,
} from '../ast/expression.js';
import type { OrderItem, Query } from '../ast/query.js';
import { isNiladicFunction, isReservedFunction } from '../grammar/call.js';
import { RESERVED_WORDS } from '../reserved.js';
import { quoteName, quotePath, quoteString, words } from './quote.js';
import { printCharset, printType } from './type.js';

const INFIX = new Set(['+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>', 'div', 'xor']);
const TRUTH_TEST = /^is (not )?(null|true|false)$/;
const MATCH_MODES = { natural: '', boolean: ' in boolean mode', expansion: ' with query expansion' };

export abstract class ExpressionPrinter {
  abstract subquery(query: Query): string;

  expression(node: Expression): string {
    const print = (child: Expression) => this.expression(child);
    switch (node.kind) {
      case 'literal':
        return printLiteral(node);
      case 'column':
        return quotePath(node.database, node.table, node.name);
      case 'parameter':
        return '?';
      case 'call':
        return this.call(node);
      case 'comparison':
        return `(${print(node.left)} ${node.operator} ${print(node.right)})`;
      case 'quantified':
        return `(${print(node.left)} ${quantifiedOperator(node.operator, node.quantifier)} (${this.subquery(node.query)}))`;
      case 'and':
      case 'or':
        return `(${node.operands.map(print).join(` ${node.kind} `)})`;
      case 'between':
        return `(${print(node.operand)} ${node.negated ? 'not ' : ''}between ${print(node.low)} and ${print(node.high)})`;
      case 'in':
        return `(${print(node.operand)} ${node.negated ? 'not ' : ''}in (${this.list(node.list)}))`;
      case 'subquery':
        return `(${this.subquery(node.query)})`;
      case 'exists':
        return `exists(${this.subquery(node.query)})`;
      case 'row':
        return `(${this.list(node.items)})`;
      case 'case':
        return this.case(node);
      case 'cast':
        return `cast(${print(node.operand)} as ${printType(node.type)})`;
      case 'convert':
        return `convert(${print(node.operand)} using ${printCharset(node.charset)})`;
      case 'collate':
        return `(${print(node.operand)} collate ${printCharset(node.collation)})`;
      case 'aggregate':
        return this.aggregate(node);
      case 'window':
        return `${node.name}(${this.list(node.args)}) ${this.over(node.over)}`;
      case 'user-variable':
        return `@${plainOrQuoted(node.name)}`;
      case 'assignment':
        return `(@${plainOrQuoted(node.name)} := ${print(node.value)})`;
      case 'system-variable':
        return `@@${node.scope ? `${node.scope}.` : ''}${plainOrQuoted(node.name)}`;
      case 'default':
        return node.column ? `default(${print(node.column)})` : 'default';
      case 'inserted-value':
        return `values(${print(node.column)})`;
      case 'match':
        return `(match (${this.list(node.columns)}) against (${print(node.against)}${MATCH_MODES[node.mode]}))`;
    }
  }

  protected list(nodes: readonly Expression[]): string {
    return nodes.map((node) => this.expression(node)).join(',');
  }

  protected orderBy(items: readonly OrderItem[] | undefined): string | undefined {
    if (!items?.length) return undefined;
    return `order by ${items.map((item) => words(this.expression(item.expression), item.descending && 'desc')).join(',')}`;
  }

  protected window({ base, partitionBy, orderBy, frame }: WindowSpecification): string {
    return `(${words(
      base && quoteName(base),
      partitionBy.length > 0 && `partition by ${this.list(partitionBy)}`,
      this.orderBy(orderBy),
      frame && `${frame.units} between ${this.frameBound(frame.start)} and ${this.frameBound(frame.end)}`,
    )})`;
  }

  private frameBound(bound: FrameBound): string {
    if (!('offset' in bound)) return bound.kind;
    return words(bound.unit && 'interval', this.expression(bound.offset), bound.unit, bound.kind);
  }

  private over(over: Over): string {
    return `over ${typeof over === 'string' ? quoteName(over) : this.window(over)}`;
  }

  private aggregate({ name, args, distinct, orderBy, separator, over }: AggregateCall): string {
    const inner = words(
      distinct && 'distinct',
      args.length > 0 ? this.list(args) : '*',
      this.orderBy(orderBy),
      separator !== undefined && `separator ${quoteString(separator)}`,
    );
    return words(`${name}(${inner})`, over && this.over(over));
  }

  private case({ operand, branches, otherwise }: CaseExpression): string {
    return words(
      '(case',
      operand && this.expression(operand),
      branches.map(({ when, then }) => `when ${this.expression(when)} then ${this.expression(then)}`).join(' '),
      otherwise && `else ${this.expression(otherwise)}`,
      'end)',
    );
  }

  private call({ name, args, keyword, database }: CallExpression): string {
    const printed = args.map((arg) => this.expression(arg));
    if (database !== undefined) return `${quotePath(database, name)}(${printed.join(',')})`;
    const special = keyword === undefined ? printOperator(name, printed) : printKeywordCall(name, printed, keyword);
    return special ?? `${functionName(name)}(${printed.join(',')})`;
  }
}

function printOperator(name: string, [a, b, c]: readonly string[]): string | undefined {
  if (INFIX.has(name)) return `(${a} ${name} ${b})`;
  if (TRUTH_TEST.test(name)) return `(${a} ${name})`;
  switch (name) {
    case 'negate':
      return `-(${a})`;
    case '~':
      return `~(${a})`;
    case 'not':
      return `(not(${a}))`;
    case 'like':
      return c === undefined ? `(${a} like ${b})` : `(${a} like ${b} escape ${c})`;
    case 'member of':
      return `(${a} member of (${b}))`;
    default:
      return undefined;
  }
}

function printKeywordCall(name: string, args: readonly string[], keyword: string): string {
  const [a, b] = args;
  switch (name) {
    case 'date_add':
    case 'date_sub':
      return `(${a} ${name === 'date_add' ? '+' : '-'} interval ${b} ${keyword})`;
    case 'extract':
      return `extract(${keyword} from ${a})`;
    case 'trim':
      return keyword === 'both' && b === undefined ? `trim(${a})` : `trim(${words(keyword, b)} from ${a})`;
    case 'char':
      return `char(${args.join(',')} using ${printCharset(keyword)})`;
    default:
      return `${name}(${keyword},${args.join(',')})`;
  }
}

function functionName(name: string): string {
  const key = name.toUpperCase();
  const isCallable =
    !RESERVED_WORDS.has(key) || isReservedFunction(key) || isNiladicFunction(key) || key === 'INTERVAL';
  return isCallable ? plainOrQuoted(name) : quoteName(name);
}

function plainOrQuoted(name: string): string {
  return /^[a-z_]\w*$/.test(name) ? name : quoteName(name);
}

function quantifiedOperator(operator: string, quantifier: string): string {
  const written = `${operator} ${quantifier}`;
  return written === '= any' ? 'in' : written === '<> all' ? 'not in' : written;
}

function printLiteral({ type, text, charset }: Literal): string {
  switch (type) {
    case 'integer':
    case 'decimal':
    case 'float':
      return text;
    case 'null':
      return 'NULL';
    case 'boolean':
      return text === '1' ? 'true' : 'false';
    case 'string':
      return charset ? `_${charset}${quoteString(text)}` : quoteString(text);
    case 'hex':
      return words(charset && `_${charset}`, text ? `0x${text}` : "x''");
    case 'bit':
      return words(charset && `_${charset}`, `b'${text}'`);
    default:
      return `${type.toUpperCase()} ${quoteString(text)}`;
  }
}
