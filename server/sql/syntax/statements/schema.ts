/** Sorts out what CREATE, ALTER and DROP are about, and reads the statements on databases and views. */
import { variableInView } from '../../errors/syntax.js';
import type { Account } from '../ast/account.js';
import type { CreateViewStatement, DatabaseOptions, MaintenanceStatement } from '../ast/schema.js';
import type { Statement } from '../ast/statement.js';
import type { Parser } from '../parser.js';
import { accountReference, alterUser, createRole, createUser, dropAccounts, renameUser } from './account.js';
import { alterTable, createIndex, dropIndex } from './alter-table.js';
import { acceptCharsetOption, createTable } from './create-table.js';
import { characteristics, createRoutine, createTrigger } from './routine.js';
import { deallocate } from './session.js';

const UNSUPPORTED_OBJECTS = new Map([
  ['EVENT', 'events'],
  ['TABLESPACE', 'tablespaces'],
  ['UNDO', 'tablespaces'],
  ['LOGFILE', 'log file groups'],
  ['SERVER', 'federated servers'],
  ['RESOURCE', 'resource groups'],
  ['INSTANCE', 'ALTER INSTANCE'],
  ['AGGREGATE', 'loadable functions'],
]);

function unknownObject(parser: Parser): never {
  const feature = UNSUPPORTED_OBJECTS.get(parser.key);
  return feature ? parser.refuse(feature) : parser.fail();
}

export function create(parser: Parser): Statement {
  if (parser.accept('TABLE')) return createTable(parser, false);
  if (parser.acceptAll('TEMPORARY', 'TABLE')) return createTable(parser, true);
  if (parser.at('SPATIAL') && parser.peek() === 'REFERENCE') parser.refuse('spatial reference systems');
  if (parser.atAny('INDEX', 'UNIQUE', 'FULLTEXT', 'SPATIAL')) return createIndex(parser);
  if (parser.accept('USER')) return createUser(parser);
  if (parser.accept('ROLE')) return createRole(parser);
  if (parser.acceptAny('DATABASE', 'SCHEMA')) {
    return {
      kind: 'create-database',
      ifNotExists: parser.ifNotExists(),
      name: parser.name(),
      ...databaseOptions(parser),
    };
  }
  if (parser.acceptAll('OR', 'REPLACE')) return view(parser, 'replace');
  if (parser.at('ALGORITHM')) return view(parser, 'create');
  const definer = optionalDefiner(parser);
  if (parser.accept('TRIGGER')) return createTrigger(parser, definer);
  const type = parser.acceptPhrase('procedure', 'function');
  return type ? createRoutine(parser, type, definer) : view(parser, 'create', definer);
}

export function alter(parser: Parser): Statement {
  if (parser.accept('TABLE')) return alterTable(parser);
  if (parser.accept('USER')) return alterUser(parser);
  if (parser.acceptAny('DATABASE', 'SCHEMA')) {
    const name = parser.atName() && !parser.atAny('CHARSET', 'ENCRYPTION') ? parser.name() : undefined;
    return { kind: 'alter-database', name, ...databaseOptions(parser) };
  }
  const type = parser.acceptPhrase('procedure', 'function');
  if (!type) return view(parser, 'alter');
  return { kind: 'alter-routine', type, name: parser.qualifiedName(), characteristics: characteristics(parser) };
}

export function drop(parser: Parser): Statement {
  const temporary = parser.accept('TEMPORARY');
  if (parser.acceptAny('TABLE', 'TABLES')) {
    return { kind: 'drop-table', temporary, ifExists: parser.ifExists(), tables: droppedNames(parser) };
  }
  if (temporary) parser.fail();
  if (parser.accept('VIEW')) return { kind: 'drop-view', ifExists: parser.ifExists(), views: droppedNames(parser) };
  if (parser.accept('INDEX')) return dropIndex(parser);
  if (parser.acceptAny('DATABASE', 'SCHEMA'))
    return { kind: 'drop-database', ifExists: parser.ifExists(), name: parser.name() };
  if (parser.accept('TRIGGER'))
    return { kind: 'drop-trigger', ifExists: parser.ifExists(), name: parser.qualifiedName() };
  if (parser.accept('USER')) return dropAccounts(parser, 'drop-user');
  if (parser.accept('ROLE')) return dropAccounts(parser, 'drop-role');
  if (parser.at('PREPARE')) return deallocate(parser);
  const type = parser.acceptPhrase('procedure', 'function') ?? unknownObject(parser);
  return { kind: 'drop-routine', type, ifExists: parser.ifExists(), name: parser.qualifiedName() };
}

function droppedNames(parser: Parser) {
  const names = parser.qualifiedNames();
  parser.acceptAny('RESTRICT', 'CASCADE');
  return names;
}

export function rename(parser: Parser): Statement {
  if (parser.accept('USER')) return renameUser(parser);
  parser.phrase('table', 'tables');
  const renames = parser.list(() => {
    const from = parser.qualifiedName();
    parser.expect('TO');
    return { from, to: parser.qualifiedName() };
  });
  return { kind: 'rename-table', renames };
}

export function truncate(parser: Parser): Statement {
  parser.accept('TABLE');
  return { kind: 'truncate-table', table: parser.qualifiedName() };
}

export function maintenance(parser: Parser, operation: MaintenanceStatement['operation']): MaintenanceStatement {
  parser.acceptAny('NO_WRITE_TO_BINLOG', 'LOCAL');
  parser.phrase('table', 'tables');
  const tables = parser.qualifiedNames();
  if (parser.atAny('UPDATE', 'DROP') && parser.peek() === 'HISTOGRAM') parser.refuse('histograms');
  // Every check is the thorough one.
  while (parser.acceptPhrase('quick', 'fast', 'medium', 'extended', 'changed', 'for upgrade', 'use_frm'));
  return { kind: 'maintenance', operation, tables };
}

function databaseOptions(parser: Parser): DatabaseOptions {
  const options = new Map<string, string>();
  while (acceptCharsetOption(parser, options));
  if (options.get('encryption') === 'y') parser.refuse('ENCRYPTION');
  if (parser.at('READ')) parser.refuse('READ ONLY databases');
  return { charset: options.get('charset'), collation: options.get('collate') };
}

function optionalDefiner(parser: Parser): Account | undefined {
  if (!parser.accept('DEFINER')) return undefined;
  parser.expect('=');
  const definer = accountReference(parser);
  return definer === 'current' ? undefined : definer;
}

function view(parser: Parser, mode: CreateViewStatement['mode'], knownDefiner?: Account): CreateViewStatement {
  const algorithm = parser.acceptAll('ALGORITHM', '=') ? parser.phrase('undefined', 'merge', 'temptable') : 'undefined';
  const definer = knownDefiner ?? optionalDefiner(parser);
  const security = parser.acceptAll('SQL', 'SECURITY') ? parser.phrase('definer', 'invoker') : 'definer';
  if (!parser.accept('VIEW')) unknownObject(parser);
  const name = parser.qualifiedName();
  const columns = parser.at('(') ? parser.names() : undefined;
  parser.expect('AS');
  const { start, variableCount } = parser;
  const query = parser.query();
  if (parser.variableCount > variableCount || parser.parameterCount > 0) throw variableInView();
  const text = parser.source(start);
  let checkOption: CreateViewStatement['checkOption'];
  if (parser.accept('WITH')) {
    checkOption = parser.acceptPhrase('cascaded', 'local') ?? 'cascaded';
    parser.expect('CHECK', 'OPTION');
  }
  return { kind: 'create-view', mode, view: name, columns, query, text, algorithm, definer, security, checkOption };
}
