import type { ShowFilter, ShowStatement, ShowSubject } from '../ast/show.js';
import { optionalLimit, optionalWhere } from '../grammar/query.js';
import type { Parser } from '../parser.js';
import { account, accountReference } from './account.js';

/** The subjects that take no argument, by each of their spellings. */
const LISTS = {
  databases: 'databases',
  schemas: 'databases',
  charset: 'charset',
  'character set': 'charset',
  'char set': 'charset',
  collation: 'collation',
  engines: 'engines',
  'storage engines': 'engines',
  plugins: 'plugins',
  privileges: 'privileges',
  profiles: 'profiles',
  'procedure status': 'procedure status',
  'function status': 'function status',
  'replica status': 'replica status',
  'slave status': 'replica status',
  replicas: 'replicas',
  'slave hosts': 'replicas',
  'binary log status': 'binary log status',
  'master status': 'binary log status',
  'binary logs': 'binary logs',
  'master logs': 'binary logs',
} as const;

/** Starts after `SHOW`. */
export function show(parser: Parser): ShowStatement {
  return { kind: 'show', ...subject(parser), ...filter(parser) };
}

function filter(parser: Parser): ShowFilter {
  return parser.accept('LIKE') ? { like: parser.string() } : { where: optionalWhere(parser) };
}

function subject(parser: Parser): ShowSubject {
  const list = parser.acceptPhrase(...(Object.keys(LISTS) as (keyof typeof LISTS)[]));
  if (list) return { what: LISTS[list] };
  if (parser.accept('CREATE')) return definition(parser);
  if (parser.accept('GRANTS')) {
    const of = parser.accept('FOR') ? optionalAccount(parser) : undefined;
    return { what: 'grants', account: of, using: parser.accept('USING') ? parser.list(account) : [] };
  }
  if (parser.accept('ENGINE')) {
    const engine = parser.nameOrString().toLowerCase();
    if (parser.atAny('MUTEX', 'LOGS')) parser.refuse(`SHOW ENGINE ... ${parser.key}`);
    parser.expect('STATUS');
    return { what: 'engine status', engine };
  }
  if (parser.atAny('COUNT', 'WARNINGS', 'ERRORS')) {
    const count = parser.acceptAll('COUNT', '(', '*', ')');
    return { what: parser.phrase('warnings', 'errors'), count, limit: optionalLimit(parser) };
  }
  if (parser.atAny('GLOBAL', 'SESSION', 'LOCAL', 'VARIABLES', 'STATUS')) {
    const scope = parser.acceptPhrase('global', 'session', 'local') === 'global' ? 'global' : 'session';
    return { what: parser.phrase('variables', 'status'), scope };
  }
  if (parser.atAny('BINLOG', 'RELAYLOG', 'PROFILE', 'PROCEDURE', 'FUNCTION')) parser.refuse(`SHOW ${parser.key}`);
  return listing(parser);
}

function listing(parser: Parser): ShowSubject {
  parser.accept('EXTENDED');
  const full = parser.accept('FULL');
  if (parser.accept('PROCESSLIST')) return { what: 'processlist', full };
  const inDatabase = parser.acceptPhrase('tables', 'table status', 'open tables', 'triggers', 'events');
  if (inDatabase) return { what: inDatabase, full, database: optionalDatabase(parser) };
  const word = parser.phrase('columns', 'fields', 'index', 'indexes', 'keys');
  parser.phrase('from', 'in');
  const { database, name } = parser.qualifiedName();
  const table = { database: optionalDatabase(parser) ?? database, name };
  return { what: word === 'columns' || word === 'fields' ? 'columns' : 'indexes', table, full };
}

function optionalDatabase(parser: Parser): string | undefined {
  return parser.acceptAny('FROM', 'IN') ? parser.name() : undefined;
}

function optionalAccount(parser: Parser) {
  const reference = accountReference(parser);
  return reference === 'current' ? undefined : reference;
}

function definition(parser: Parser): ShowSubject {
  if (parser.acceptAny('DATABASE', 'SCHEMA')) {
    return { what: 'create database', ifNotExists: parser.ifNotExists(), database: parser.name() };
  }
  if (parser.accept('USER')) return { what: 'create user', account: optionalAccount(parser) };
  if (parser.at('EVENT')) parser.refuse('events');
  const object = parser.phrase('table', 'view', 'trigger', 'procedure', 'function');
  return { what: `create ${object}`, name: parser.qualifiedName() };
}
