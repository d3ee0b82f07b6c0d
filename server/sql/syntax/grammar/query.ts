/** SELECT, VALUES and TABLE, and the set operations over them. */
import { undeclaredVariable } from '../../errors/query.js';
import type { Expression } from '../ast/expression.js';
import type {
  CommonTable,
  Into,
  Limit,
  Locking,
  Query,
  QueryClauses,
  Select,
  SelectItem,
  SelectStatement,
  SetOperation,
  VariableTarget,
  With,
} from '../ast/query.js';
import type { Parser } from '../parser.js';
import { valueOrDefault } from './expression.js';
import { literal, type Draft } from './nodes.js';
import { parameter } from './primary.js';
import { tableReferences } from './table.js';
import { textFormat } from './text-format.js';
import { acceptCharsetKeyword, charsetName } from './type.js';
import { optionalOrderBy, windowSpecification } from './window.js';

/** Takes the INTO clause, which may stand in several places of a statement's outermost query, and in no other query. */
interface Destination {
  into?: Into;
}

const SELECT_OPTIONS = new Set(
  `ALL DISTINCT DISTINCTROW HIGH_PRIORITY STRAIGHT_JOIN SQL_SMALL_RESULT SQL_BIG_RESULT SQL_BUFFER_RESULT SQL_NO_CACHE
  SQL_CALC_FOUND_ROWS`.split(/\s+/),
);

export function selectStatement(parser: Parser, common: With | undefined): SelectStatement {
  const destination: Destination = { into: undefined };
  const body = queryBody(parser, common, undefined, destination);
  const limit = parser.hints && /\bMAX_EXECUTION_TIME\s*\(\s*(\d+)\s*\)/i.exec(parser.hints);
  return {
    kind: 'select',
    query: body,
    into: destination.into,
    maxExecutionMillis: limit ? Number(limit[1]) : undefined,
  };
}

export function query(parser: Parser, first?: Query): Query {
  return queryBody(parser, first ? undefined : optionalWith(parser), first);
}

export function optionalWith(parser: Parser): With | undefined {
  if (!parser.accept('WITH')) return undefined;
  return { recursive: parser.accept('RECURSIVE'), tables: parser.list(commonTable) };
}

function commonTable(parser: Parser): CommonTable {
  const name = parser.name();
  const columns = parser.at('(') ? parser.names() : undefined;
  parser.expect('AS');
  return { name, columns, query: parser.parenthesised(() => parser.query()) };
}

function queryBody(parser: Parser, common: With | undefined, first?: Query, destination?: Destination): Query {
  let body = intersections(parser, first, destination);
  while (parser.at('UNION') || parser.at('EXCEPT')) {
    body = setOperation(parser, body, () => intersections(parser, undefined, destination));
  }
  body = withClauses(body, { with: common, orderBy: optionalOrderBy(parser), limit: optionalLimit(parser) });
  optionalInto(parser, destination);
  while (parser.at('FOR') || parser.at('LOCK')) addLocking(body, locking(parser));
  optionalInto(parser, destination);
  return body;
}

/** INTERSECT binds more tightly than UNION and EXCEPT. */
function intersections(parser: Parser, first: Query | undefined, destination?: Destination): Query {
  let body = first ?? simpleQuery(parser, destination);
  while (parser.at('INTERSECT')) body = setOperation(parser, body, () => simpleQuery(parser, destination));
  return body;
}

function setOperation(parser: Parser, left: Query, operand: () => Query): SetOperation {
  const operator = parser.phrase('union', 'intersect', 'except');
  const all = parser.acceptPhrase('all', 'distinct') === 'all';
  const continuesRun = left.kind === 'set-operation' && left.operator === operator && left.all === all;
  if (continuesRun && !left.with && !left.orderBy && !left.limit) {
    (left.operands as Query[]).push(operand());
    return left;
  }
  parser.wrap();
  return { kind: 'set-operation', operator, all, operands: [left, operand()] };
}

/** Puts clauses on a query, or around it if they would clash with those that it has from within parentheses. */
function withClauses(inner: Draft<Query>, clauses: QueryClauses): Query {
  const reorders = clauses.orderBy && (inner.orderBy ?? inner.limit);
  if (reorders || (clauses.limit && inner.limit) || (clauses.with && inner.with)) {
    return { kind: 'nested', query: inner, ...clauses };
  }
  inner.with ??= clauses.with;
  inner.orderBy ??= clauses.orderBy;
  inner.limit ??= clauses.limit;
  return inner;
}

/** A locking clause belongs to the last SELECT before it. */
function addLocking(target: Draft<Query>, clause: Locking): void {
  if (target.kind === 'select') target.locking = [...(target.locking ?? []), clause];
  else if (target.kind === 'nested') addLocking(target.query, clause);
  else if (target.kind === 'set-operation') addLocking(target.operands[target.operands.length - 1], clause);
}

function simpleQuery(parser: Parser, destination?: Destination): Query {
  if (parser.accept('SELECT')) return select(parser, destination);
  if (parser.accept('VALUES')) return { kind: 'values', rows: parser.list(explicitRow) };
  if (!parser.accept('TABLE')) return parser.parenthesised(() => parser.query());
  return {
    kind: 'select',
    distinct: false,
    items: [{ kind: 'star' }],
    from: { kind: 'table', ...parser.qualifiedName() },
  };
}

function explicitRow(parser: Parser): Expression[] {
  parser.expect('ROW');
  return parser.parenthesised(() => parser.list(valueOrDefault));
}

function select(parser: Parser, destination?: Destination): Select {
  const options: string[] = [];
  while (SELECT_OPTIONS.has(parser.key)) options.push(parser.take().toUpperCase());
  const items = [parser.accept('*') ? ({ kind: 'star' } as const) : selectItem(parser)];
  while (parser.accept(',')) items.push(selectItem(parser));
  optionalInto(parser, destination);
  const from = parser.accept('FROM') && !parser.accept('DUAL') ? tableReferences(parser) : undefined;
  const where = optionalWhere(parser);
  const { groupBy, rollup } = grouping(parser);
  const having = parser.accept('HAVING') ? parser.expression() : undefined;
  const windows = parser.accept('WINDOW') ? parser.list(namedWindow) : undefined;
  if (parser.at('QUALIFY')) parser.refuse('QUALIFY');
  return {
    kind: 'select',
    with: undefined,
    distinct: options.includes('DISTINCT') || options.includes('DISTINCTROW'),
    straightJoin: options.includes('STRAIGHT_JOIN'),
    calcFoundRows: options.includes('SQL_CALC_FOUND_ROWS'),
    items,
    from,
    where,
    groupBy,
    rollup,
    having,
    windows,
    orderBy: undefined,
    limit: undefined,
    locking: undefined,
  };
}

function selectItem(parser: Parser): SelectItem {
  const star = optionalQualifiedStar(parser);
  if (star) return star;
  const { start } = parser;
  const expression = parser.expression();
  const text = parser.source(start);
  const hasAlias = parser.accept('AS') || parser.atName() || parser.type === 'string';
  return { kind: 'expression', expression, alias: hasAlias ? parser.nameOrString() : undefined, text };
}

/** `t.*` or `db.t.*`. */
function optionalQualifiedStar(parser: Parser): SelectItem | undefined {
  if (parser.type !== 'word' && parser.type !== 'name') return undefined;
  const qualifiers = parser.lookAhead(() => {
    if (!parser.accept('.')) return 0;
    if (parser.at('*')) return 1;
    parser.advance();
    return parser.accept('.') && parser.at('*') ? 2 : 0;
  });
  if (qualifiers === 0) return undefined;
  const first = parser.name();
  const second = qualifiers === 2 && parser.accept('.') ? parser.word() : undefined;
  parser.expect('.', '*');
  return second === undefined ? { kind: 'star', table: first } : { kind: 'star', database: first, table: second };
}

export function optionalWhere(parser: Parser): Expression | undefined {
  return parser.accept('WHERE') ? parser.expression() : undefined;
}

function grouping(parser: Parser): { groupBy: Expression[] | undefined; rollup: boolean } {
  if (!parser.accept('GROUP')) return { groupBy: undefined, rollup: false };
  parser.expect('BY');
  if (parser.at('CUBE')) parser.refuse('CUBE');
  if (parser.at('ROLLUP') && parser.peek() === '(') {
    parser.advance();
    return { groupBy: parser.parenthesised(() => parser.expressions()), rollup: true };
  }
  return { groupBy: parser.expressions(), rollup: parser.acceptAll('WITH', 'ROLLUP') };
}

function namedWindow(parser: Parser) {
  const name = parser.name();
  parser.expect('AS');
  return { name, window: windowSpecification(parser) };
}

export function optionalLimit(parser: Parser): Limit | undefined {
  if (!parser.accept('LIMIT')) return undefined;
  const first = limitValue(parser);
  if (parser.accept(',')) return { count: limitValue(parser), offset: first };
  return { count: first, offset: parser.accept('OFFSET') ? limitValue(parser) : undefined };
}

export function limitValue(parser: Parser): Expression {
  if (parser.at('?')) return parameter(parser);
  if (parser.atName()) return { kind: 'column', name: localVariable(parser) };
  if (parser.value.length > 19 && parser.atType('integer') && BigInt(parser.value) >= 2n ** 64n) parser.fail();
  return literal('integer', parser.takeType('integer'));
}

function locking(parser: Parser): Locking {
  if (parser.accept('LOCK')) {
    parser.expect('IN', 'SHARE', 'MODE');
    return { strength: 'share', of: [], wait: 'wait' };
  }
  parser.expect('FOR');
  return {
    strength: parser.phrase('update', 'share'),
    of: parser.accept('OF') ? parser.qualifiedNames() : [],
    wait: parser.acceptPhrase('nowait', 'skip locked') ?? 'wait',
  };
}

function optionalInto(parser: Parser, destination: Destination | undefined): void {
  if (!parser.at('INTO')) return;
  if (!destination || destination.into) parser.fail();
  parser.advance();
  destination.into = into(parser);
}

function into(parser: Parser): Into {
  if (parser.accept('DUMPFILE')) return { kind: 'dumpfile', path: parser.string() };
  if (!parser.accept('OUTFILE')) return { kind: 'variables', targets: parser.list(variableTarget) };
  const path = parser.string();
  const charset = acceptCharsetKeyword(parser) ? charsetName(parser) : undefined;
  return { kind: 'outfile', path, charset, format: textFormat(parser) };
}

export function variableTarget(parser: Parser): VariableTarget {
  if (parser.type === 'at') return { kind: 'user-variable', name: parser.userVariable() };
  return { kind: 'local', name: localVariable(parser) };
}

export function localVariable(parser: Parser): string {
  const name = parser.name();
  if (!parser.program?.hasVariable(name)) throw undeclaredVariable(name);
  return name;
}
