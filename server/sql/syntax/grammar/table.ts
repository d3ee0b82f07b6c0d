/** What follows FROM: tables, derived tables and joins. */
import { derivedNeedsAlias } from '../../errors/syntax.js';
import type {
  AsOf,
  DerivedTable,
  IndexHint,
  Join,
  JsonFallback,
  JsonTable,
  JsonTableColumn,
  NamedTable,
  Query,
  TableReference,
} from '../ast/query.js';
import type { Parser } from '../parser.js';
import { atQuery, atQueryTail } from './primary.js';
import { dataType } from './type.js';

/** A join that does not yet have its left side. */
type JoinStep = Omit<Join, 'kind' | 'left'>;
type JoinOperator = Pick<Join, 'type' | 'natural' | 'straight'>;

/** A query in parentheses, which may yet turn out to be a derived table or the operand of a larger query. */
interface BareQuery {
  readonly kind: 'query';
  readonly query: Query;
}

/** A comma binds more loosely than JOIN. `first` is a table that has been read already. */
export function tableReferences(parser: Parser, first?: TableReference): TableReference {
  const outer = parser.descend();
  let left = joinAll(first ?? tableFactor(parser), joinSteps(parser));
  while (parser.accept(',')) {
    left = { kind: 'join', type: 'inner', left, right: joinAll(tableFactor(parser), joinSteps(parser)) };
    parser.wrap();
  }
  parser.ascend(outer);
  return left;
}

function joinAll(first: TableReference, steps: readonly JoinStep[]): TableReference {
  return steps.reduce<TableReference>((left, step) => ({ kind: 'join', left, ...step }), first);
}

/** Joins run from the left, except that in `a JOIN b JOIN c ON x ON y` the second ON makes `b JOIN c` one side. */
function joinSteps(parser: Parser): JoinStep[] {
  const steps: JoinStep[] = [];
  for (let operator = joinOperator(parser); operator; operator = joinOperator(parser)) {
    parser.wrap();
    const right = tableFactor(parser);
    if (operator.natural) {
      steps.push({ ...operator, right });
      continue;
    }
    const following = parser.nested(() => joinSteps(parser));
    const condition = joinCondition(parser);
    if (condition) steps.push({ ...operator, right: joinAll(right, following), ...condition });
    else if (operator.type === 'inner') steps.push({ ...operator, right }, ...following);
    else parser.fail();
  }
  return steps;
}

function joinOperator(parser: Parser): JoinOperator | undefined {
  if (parser.accept('JOIN')) return { type: 'inner' };
  if (parser.accept('STRAIGHT_JOIN')) return { type: 'inner', straight: true };
  if (!parser.atAny('NATURAL', 'INNER', 'CROSS', 'LEFT', 'RIGHT')) return undefined;
  const natural = parser.accept('NATURAL') || undefined;
  const side = parser.acceptPhrase('left', 'right');
  if (side) parser.accept('OUTER');
  else parser.acceptAny('INNER', 'CROSS');
  parser.expect('JOIN');
  return { type: side ?? 'inner', natural };
}

function joinCondition(parser: Parser): Pick<Join, 'on' | 'using'> | undefined {
  if (parser.accept('USING')) return { using: parser.names() };
  if (!parser.at('ON') || parser.lookAhead(() => parser.accept('DUPLICATE') && parser.at('KEY'))) return undefined;
  parser.advance();
  return { on: parser.expression() };
}

function tableFactor(parser: Parser): TableReference {
  if (parser.at('(')) return asTable(parser, parenthesisedFactor(parser));
  if (parser.accept('LATERAL'))
    return derivedTable(
      parser,
      parser.parenthesised(() => parser.query()),
      true,
    );
  if (parser.accept('JSON_TABLE')) return jsonTable(parser);
  if (parser.acceptAll('{', 'OJ')) {
    const joined = tableReferences(parser);
    parser.expect('}');
    return joined;
  }
  const { database, name } = parser.qualifiedName();
  if (database !== undefined || !parser.at('(')) return namedTable(parser, database, name);
  const args = parser.parenthesised(() => (parser.at(')') ? [] : parser.expressions()));
  return { kind: 'table-function', name: name.toLowerCase(), args, alias: optionalAlias(parser) };
}

function parenthesisedFactor(parser: Parser): TableReference | BareQuery {
  return parser.parenthesised((): TableReference | BareQuery => {
    if (atQuery(parser)) return { kind: 'query', query: parser.query() };
    if (!parser.at('(')) return tableReferences(parser);
    const inner = parser.nested(() => parenthesisedFactor(parser));
    if (inner.kind === 'query' && atQueryTail(parser)) return { kind: 'query', query: parser.query(inner.query) };
    return parser.at(')') ? inner : tableReferences(parser, asTable(parser, inner));
  });
}

function asTable(parser: Parser, factor: TableReference | BareQuery): TableReference {
  return factor.kind === 'query' ? derivedTable(parser, factor.query, false) : factor;
}

function derivedTable(parser: Parser, query: Query, lateral: boolean): DerivedTable {
  const alias = optionalAlias(parser);
  if (alias === undefined) throw derivedNeedsAlias();
  return { kind: 'derived', query, alias, columns: parser.at('(') ? parser.names() : undefined, lateral };
}

export function optionalAlias(parser: Parser): string | undefined {
  return parser.accept('AS') || parser.atName() ? parser.name() : undefined;
}

export function namedTable(parser: Parser, database: string | undefined, name: string): NamedTable {
  refusePartitions(parser);
  const asOf = parser.acceptAll('FOR', 'SYSTEM_TIME', 'AS', 'OF') ? pointInTime(parser) : undefined;
  const alias = optionalAlias(parser);
  let hints: IndexHint[] | undefined;
  while (parser.at('USE') || parser.at('FORCE') || parser.at('IGNORE')) (hints ??= []).push(indexHint(parser));
  if (parser.at('TABLESAMPLE')) parser.refuse('TABLESAMPLE');
  return { kind: 'table', database, name, alias, hints, asOf };
}

export function refusePartitions(parser: Parser): void {
  if (parser.at('PARTITION')) parser.refuse('partitioning');
}

function pointInTime(parser: Parser): AsOf {
  if (parser.accept('TRANSACTION')) return { unit: 'transaction', value: parser.expression() };
  if (parser.at('TIMESTAMP') && parser.peek() !== '(') parser.advance();
  return { unit: 'timestamp', value: parser.expression() };
}

function indexHint(parser: Parser): IndexHint {
  const action = parser.phrase('use', 'force', 'ignore');
  parser.phrase('index', 'key');
  const purpose = parser.accept('FOR') ? parser.phrase('join', 'order by', 'group by') : undefined;
  const indexName = () => (parser.accept('PRIMARY') ? 'PRIMARY' : parser.name());
  const indexes = parser.parenthesised(() => (action === 'use' && parser.at(')') ? [] : parser.list(indexName)));
  return { action, purpose, indexes };
}

function jsonTable(parser: Parser): JsonTable {
  parser.expect('(');
  const document = parser.expression();
  parser.expect(',');
  const path = parser.string();
  const columns = jsonColumns(parser);
  parser.expect(')');
  return { kind: 'json-table', document, path, columns, alias: optionalAlias(parser) ?? parser.fail() };
}

function jsonColumns(parser: Parser): JsonTableColumn[] {
  parser.expect('COLUMNS');
  return parser.nested(() => parser.parenthesised(() => parser.list(jsonColumn)));
}

function jsonColumn(parser: Parser): JsonTableColumn {
  if (parser.at('NESTED') && parser.lookAhead(() => parser.at('PATH') || parser.atType('string'))) {
    parser.advance();
    parser.accept('PATH');
    return { kind: 'nested', path: parser.string(), columns: jsonColumns(parser) };
  }
  const name = parser.name();
  if (parser.acceptAll('FOR', 'ORDINALITY')) return { kind: 'ordinality', name };
  const type = dataType(parser);
  const exists = parser.accept('EXISTS');
  parser.expect('PATH');
  const path = parser.string();
  if (exists) return { kind: 'exists', name, type, path };
  const fallbacks: Record<'empty' | 'error', JsonFallback> = { empty: { kind: 'null' }, error: { kind: 'null' } };
  while (parser.atAny('NULL', 'ERROR', 'DEFAULT')) {
    const kind = parser.phrase('null', 'error', 'default');
    const fallback = kind === 'default' ? { kind, json: parser.string() } : { kind };
    parser.expect('ON');
    fallbacks[parser.phrase('empty', 'error')] = fallback;
  }
  return { kind: 'value', name, type, path, onEmpty: fallbacks.empty, onError: fallbacks.error };
}
