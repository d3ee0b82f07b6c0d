/** CREATE TABLE and its parts, which ALTER TABLE shares: columns, keys, checks and options. */
import type {
  CheckSpecification,
  ColumnDefault,
  ColumnSpecification,
  Constraint,
  CreateTableStatement,
  ForeignKeyAction,
  ForeignKeySpecification,
  IndexSpecification,
  KeyPart,
} from '../ast/schema.js';
import { bitExpression } from '../grammar/expression.js';
import { call, literal, type Draft } from '../grammar/nodes.js';
import { atQuery, optionalLiteral } from '../grammar/primary.js';
import { refusePartitions } from '../grammar/table.js';
import { acceptCharsetKeyword, charsetName, dataType } from '../grammar/type.js';
import { isDescending } from '../grammar/window.js';
import type { Parser } from '../parser.js';
import { atParenthesisedQuery } from './write.js';

const TABLE_OPTIONS = new Set(
  `AUTOEXTEND_SIZE AUTO_INCREMENT AVG_ROW_LENGTH BLOOM_FPR CHECKSUM COMMENT COMPRESSION CONNECTION DELAY_KEY_WRITE
  ENCRYPTION ENGINE ENGINE_ATTRIBUTE INSERT_METHOD KEY_BLOCK_SIZE MAX_ROWS MIN_ROWS PACK_KEYS PAGE_CHECKSUM PASSWORD
  ROW_FORMAT SECONDARY_ENGINE SECONDARY_ENGINE_ATTRIBUTE STATS_AUTO_RECALC STATS_PERSISTENT STATS_SAMPLE_PAGES STORAGE
  TABLESPACE TRANSACTIONAL TTL`.split(/\s+/),
);

/** Starts after `CREATE [TEMPORARY] TABLE`. */
export function createTable(parser: Parser, temporary: boolean): CreateTableStatement {
  const columns: ColumnSpecification[] = [];
  const constraints: Constraint[] = [];
  const options = new Map<string, string>();
  const ifNotExists = parser.ifNotExists();
  const table = parser.qualifiedName();
  const statement = { kind: 'create-table', table, temporary, ifNotExists, columns, constraints, options } as const;
  if (parser.accept('LIKE')) return { ...statement, like: parser.qualifiedName() };
  if (parser.acceptAll('(', 'LIKE')) {
    const like = parser.qualifiedName();
    parser.expect(')');
    return { ...statement, like };
  }
  if (parser.at('(') && !atParenthesisedQuery(parser)) {
    const element = () =>
      atConstraint(parser) ? constraints.push(constraint(parser)) : columns.push(column(parser, constraints));
    parser.parenthesised(() => parser.list(element));
  }
  while (acceptTableOption(parser, options)) parser.accept(',');
  refusePartitions(parser);
  const duplicates = parser.acceptPhrase('ignore', 'replace');
  const hasQuery = parser.accept('AS') || duplicates || parser.at('(') || atQuery(parser);
  return hasQuery ? { ...statement, duplicates, query: parser.query() } : statement;
}

export function acceptTableOption(parser: Parser, options: Map<string, string>): boolean {
  if (acceptCharsetOption(parser, options)) return true;
  if (parser.atAny('DATA', 'INDEX') && parser.peek() === 'DIRECTORY') parser.refuse(`${parser.key} DIRECTORY`);
  const name = parser.type === 'name' ? parser.value.toUpperCase() : parser.key;
  if (!TABLE_OPTIONS.has(name)) return false;
  parser.advance();
  parser.accept('=');
  if (parser.atType('symbol') || parser.atType('end') || parser.atType('invalid')) parser.fail();
  options.set(name.toLowerCase(), parser.take());
  return true;
}

/** `[DEFAULT] CHARACTER SET [=] name` or `[DEFAULT] COLLATE [=] name`. */
export function acceptCharsetOption(parser: Parser, options: Map<string, string>): boolean {
  const saysDefault = parser.accept('DEFAULT');
  const name = acceptCharsetKeyword(parser) ? 'charset' : parser.acceptPhrase('collate', 'encryption');
  if (!name) return saysDefault && parser.fail();
  parser.accept('=');
  if (!parser.accept('DEFAULT')) options.set(name, charsetName(parser));
  return true;
}

/** Adds the keys and checks that are written on the column to `constraints`. */
export function column(parser: Parser, constraints: Constraint[]): ColumnSpecification {
  const name = parser.name();
  const isSerial = parser.accept('SERIAL');
  const draft: Draft<ColumnSpecification> = {
    name,
    type: isSerial ? { name: 'bigint', unsigned: true } : dataType(parser),
  };
  const keys = new Set<'primary' | 'unique'>();
  const makeSerial = () => {
    Object.assign(draft, { nullable: false, autoIncrement: true });
    keys.add('unique');
  };
  if (isSerial) makeSerial();
  for (;;) {
    if (acceptColumnAttribute(parser, draft)) continue;
    if (parser.acceptPhrase('primary key', 'key')) keys.add('primary');
    else if (parser.acceptPhrase('unique key', 'unique')) keys.add('unique');
    else if (parser.acceptPhrase('serial default value')) makeSerial();
    else if (parser.atAny('CONSTRAINT', 'CHECK'))
      constraints.push({ ...check(parser, constraintName(parser)), column: name });
    // MySQL 8.4 reads a reference that is written on a column, and makes no foreign key of it.
    else if (parser.at('REFERENCES')) reference(parser);
    else break;
  }
  for (const type of keys)
    constraints.push({ kind: 'index', type, parts: [{ kind: 'column', name, descending: false }] });
  return draft;
}

function acceptColumnAttribute(parser: Parser, draft: Draft<ColumnSpecification>): boolean {
  if (parser.accept('NULL')) draft.nullable = true;
  else if (parser.acceptAll('NOT', 'NULL')) draft.nullable = false;
  else if (parser.accept('DEFAULT')) draft.default = columnDefault(parser);
  else if (parser.accept('AUTO_INCREMENT')) draft.autoIncrement = true;
  else if (parser.acceptAll('ON', 'UPDATE')) draft.onUpdateNow = optionalNow(parser) ?? parser.fail();
  else if (parser.accept('COMMENT')) draft.comment = parser.string();
  else if (parser.accept('COLLATE')) draft.type = { ...draft.type, collation: charsetName(parser) };
  else if (parser.accept('SRID')) draft.srid = parser.integer();
  else if (parser.atAny('VISIBLE', 'INVISIBLE')) draft.invisible = isInvisible(parser);
  else if (parser.acceptPhrase('generated always as', 'as')) {
    const sourced = parser.sourcedExpression();
    draft.generated = {
      ...sourced,
      stored: (parser.acceptPhrase('virtual', 'stored', 'persistent') ?? 'virtual') !== 'virtual',
    };
  } else if (parser.acceptAny('COLUMN_FORMAT', 'STORAGE')) parser.word();
  else return false;
  return true;
}

export function isInvisible(parser: Parser): boolean {
  return parser.phrase('visible', 'invisible') === 'invisible';
}

/** CURRENT_TIMESTAMP by any of its names. Gives its digits of a second. */
function optionalNow(parser: Parser): number | undefined {
  if (!parser.acceptAny('CURRENT_TIMESTAMP', 'NOW', 'LOCALTIME', 'LOCALTIMESTAMP')) return undefined;
  return parser.acceptAll('(', ')') ? 0 : (parser.optionalLength() ?? 0);
}

export function columnDefault(parser: Parser): ColumnDefault {
  if (parser.at('(')) return { ...parser.sourcedExpression(), computed: true };
  const { start } = parser;
  const digits = optionalNow(parser);
  if (digits !== undefined) {
    const expression = call('now', digits > 0 ? [literal('integer', String(digits))] : []);
    return { expression, text: parser.source(start), computed: false };
  }
  // MariaDB writes a default such as `uuid()` without parentheses around it.
  if (parser.atName() && parser.peek() === '(') {
    return { expression: bitExpression(parser), text: parser.source(start), computed: true };
  }
  const negative = !parser.accept('+') && parser.accept('-');
  const value = optionalLiteral(parser) ?? parser.fail();
  return { expression: negative ? call('negate', [value]) : value, text: parser.source(start), computed: false };
}

export function atConstraint(parser: Parser): boolean {
  return parser.atAny('CONSTRAINT', 'PRIMARY', 'UNIQUE', 'FOREIGN', 'CHECK', 'INDEX', 'KEY', 'FULLTEXT', 'SPATIAL');
}

function constraintName(parser: Parser): string | undefined {
  return parser.accept('CONSTRAINT') && parser.atName() ? parser.name() : undefined;
}

export function constraint(parser: Parser): Constraint {
  const name = constraintName(parser);
  if (parser.at('CHECK')) return check(parser, name);
  if (parser.acceptAll('FOREIGN', 'KEY')) {
    const indexName = parser.atName() ? parser.name() : undefined;
    return { kind: 'foreign-key', name, indexName, columns: parser.names(), ...reference(parser) };
  }
  const type = parser.acceptPhrase('primary', 'unique', 'fulltext', 'spatial') ?? 'plain';
  if (!parser.acceptAny('KEY', 'INDEX') && (type === 'primary' || type === 'plain')) parser.fail();
  return index(parser, type, parser.atName() ? parser.name() : name);
}

function check(parser: Parser, name: string | undefined): CheckSpecification {
  parser.expect('CHECK');
  const sourced = parser.sourcedExpression();
  return {
    kind: 'check',
    name,
    ...sourced,
    enforced: parser.acceptPhrase('enforced', 'not enforced') !== 'not enforced',
  };
}

/** Starts after the index's name. */
export function index(parser: Parser, type: IndexSpecification['type'], name: string | undefined): IndexSpecification {
  acceptIndexMethod(parser);
  const draft: Draft<IndexSpecification> = {
    kind: 'index',
    type,
    name,
    parts: parser.parenthesised(() => parser.list(keyPart)),
  };
  for (;;) {
    if (parser.accept('COMMENT')) draft.comment = parser.string();
    else if (parser.atAny('VISIBLE', 'INVISIBLE')) draft.invisible = isInvisible(parser);
    else if (parser.acceptAll('WITH', 'PARSER')) parser.refuse('full-text parser plugins');
    else if (parser.acceptAll('KEY_BLOCK_SIZE', '=') || parser.accept('KEY_BLOCK_SIZE')) parser.integer();
    else if (!acceptIndexMethod(parser)) return draft;
  }
}

/** As in InnoDB, every index is ordered, whichever method is asked for. */
export function acceptIndexMethod(parser: Parser): boolean {
  if (!parser.acceptAny('USING', 'TYPE')) return false;
  parser.phrase('btree', 'hash', 'rtree');
  return true;
}

function keyPart(parser: Parser): KeyPart {
  if (parser.at('(')) {
    return { kind: 'expression', expression: parser.sourcedExpression().expression, descending: isDescending(parser) };
  }
  return {
    kind: 'column',
    name: parser.name(),
    prefixLength: parser.optionalLength(),
    descending: isDescending(parser),
  };
}

function reference(
  parser: Parser,
): Pick<ForeignKeySpecification, 'parent' | 'parentColumns' | 'onDelete' | 'onUpdate'> {
  parser.expect('REFERENCES');
  const parent = parser.qualifiedName();
  const parentColumns = parser.at('(') ? parser.names() : [];
  if (parser.accept('MATCH')) parser.phrase('full', 'partial', 'simple');
  const actions: Record<'delete' | 'update', ForeignKeyAction> = { delete: 'no action', update: 'no action' };
  while (parser.accept('ON')) {
    const event = parser.phrase('delete', 'update');
    actions[event] = parser.phrase('restrict', 'cascade', 'set null', 'set default', 'no action');
  }
  return { parent, parentColumns, onDelete: actions.delete, onUpdate: actions.update };
}
