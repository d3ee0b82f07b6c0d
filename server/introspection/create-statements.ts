/** The statements that make an object again as it is, for SHOW CREATE. */
import { columnById, printForeignKey } from '../sql/catalog/keys.js';
import type {
  ColumnDefinition,
  DatabaseDefinition,
  IndexDefinition,
  RoutineDefinition,
  TableDefinition,
  ViewDefinition,
} from '../sql/catalog/schema.js';
import {
  type Account,
  type Expression,
  parseQuery,
  quoteName,
  quoteNames,
  quoteString,
  words,
} from '../sql/syntax/index.js';
import { collationOf, typeName } from '../sql/values/index.js';
import type { SqlType } from '../sql/values/type.js';
import { currentTimestamp } from './columns.js';
import { declaredIndexes } from './keys.js';
import type { Trigger } from './programs.js';
import { ENGINE_NAME, engineOptions } from './tables.js';
import { charsetName, textCollation } from './types.js';

const INDEX_WORDS = {
  primary: 'UNIQUE KEY',
  unique: 'UNIQUE KEY',
  plain: 'KEY',
  fulltext: 'FULLTEXT KEY',
  spatial: 'SPATIAL KEY',
};

/** A character set's default collation goes unsaid, so that a dump also loads where that default is another. */
function characterSet(collation: string, charsetWords = 'CHARACTER SET ', collateWord = 'COLLATE '): string {
  return words(charsetWords + charsetName(collation), !collationOf(collation).isDefault && collateWord + collation);
}

function typeText(type: SqlType, inherited?: string): string {
  // Unlike other types of bytes, these have no name of their own.
  const collation = type.kind === 'enum' || type.kind === 'set' ? type.collation : textCollation(type);
  return words(typeName(type), collation !== undefined && collation !== inherited && characterSet(collation));
}

function commentText(comment: string | undefined): string | undefined {
  return comment && `COMMENT ${quoteString(comment)}`;
}

function definerClause({ user, host }: Account): string {
  return `DEFINER=${quoteName(user)}@${quoteName(host)}`;
}

export function createDatabase({ name, collation }: DatabaseDefinition, ifNotExists: boolean): string {
  const options = `/*!40100 DEFAULT ${characterSet(collation)} */`;
  return words('CREATE DATABASE', ifNotExists && '/*!32312 IF NOT EXISTS*/', quoteName(name), options);
}

export function createTable(table: TableDefinition, nextAutoIncrement: number | bigint | undefined): string {
  const lines = [
    ...table.columns.filter(({ hidden }) => !hidden).map((column) => columnLine(column, table)),
    ...declaredIndexes(table).map((index) => indexLine(index, table)),
    ...table.foreignKeys.map((foreignKey) => printForeignKey(table, foreignKey)),
    ...table.checks.map(({ name, sql, enforced }) =>
      words('CONSTRAINT', quoteName(name), `CHECK (${sql})`, !enforced && '/*!80016 NOT ENFORCED */'),
    ),
  ];
  const options = words(
    `ENGINE=${ENGINE_NAME}`,
    nextAutoIncrement !== undefined && nextAutoIncrement > 1 && `AUTO_INCREMENT=${nextAutoIncrement}`,
    characterSet(table.collation, 'DEFAULT CHARSET=', 'COLLATE='),
    ...engineOptions(table),
    table.comment && `COMMENT=${quoteString(table.comment)}`,
  );
  return `${words('CREATE', table.temporary && 'TEMPORARY', 'TABLE', quoteName(table.name))} (\n  ${lines.join(',\n  ')}\n) ${options}`;
}

function columnLine(column: ColumnDefinition, table: TableDefinition): string {
  const { type, nullable, generated } = column;
  const impliesNull =
    nullable && !generated && !column.autoIncrement && !(type.kind === 'string' && type.form === 'text');
  const defaultSql = column.defaultSql ?? (impliesNull ? 'NULL' : undefined);
  return words(
    quoteName(column.name),
    typeText(type, table.collation),
    generated && `GENERATED ALWAYS AS (${generated.sql}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    nullable ? type.kind === 'timestamp' && 'NULL' : 'NOT NULL',
    column.srid !== undefined && `/*!80003 SRID ${column.srid} */`,
    defaultSql !== undefined && `DEFAULT ${defaultSql}`,
    column.onUpdateNow && `ON UPDATE ${currentTimestamp(column)}`,
    column.autoIncrement && 'AUTO_INCREMENT',
    column.invisible && '/*!80023 INVISIBLE */',
    commentText(column.comment),
  );
}

function indexLine({ name, kind, parts, comment, invisible }: IndexDefinition, table: TableDefinition): string {
  const keys = parts.map(({ columnId, prefixLength, descending }) => {
    const column = columnById(table, columnId);
    const key = column.hidden ? `(${column.generated?.sql})` : quoteName(column.name);
    return words(prefixLength === undefined ? key : `${key}(${prefixLength})`, descending && 'DESC');
  });
  const head = name === 'PRIMARY' ? 'PRIMARY KEY' : `${INDEX_WORDS[kind]} ${quoteName(name)}`;
  return words(head, `(${keys.join()})`, commentText(comment), invisible && '/*!80000 INVISIBLE */');
}

export function createView({ name, columns, sql, algorithm, definer, security, checkOption }: ViewDefinition): string {
  return words(
    `CREATE ALGORITHM=${algorithm.toUpperCase()} ${definerClause(definer)} SQL SECURITY ${security.toUpperCase()}`,
    `VIEW ${quoteName(name)}`,
    namedQuery(sql, columns),
    checkOption && `WITH ${checkOption.toUpperCase()} CHECK OPTION`,
  );
}

/** A list of names is left out where the items already have them. */
function namedQuery(sql: string, columns: readonly string[]): string {
  const query = parseQuery(sql);
  const names =
    query.kind === 'select'
      ? query.items.map((item) => item.kind === 'expression' && (item.alias ?? nameOf(item.expression)))
      : [];
  const isNamed = names.length === columns.length && names.every((name, position) => name === columns[position]);
  return words(!isNamed && quoteNames(columns), 'AS', sql);
}

function nameOf(expression: Expression): string | undefined {
  return expression.kind === 'column' ? expression.name : undefined;
}

export function createTrigger({ name, definer, timing, event, table, body }: Trigger): string {
  const when = `${timing.toUpperCase()} ${event.toUpperCase()} ON ${quoteName(table.name)}`;
  return `CREATE ${definerClause(definer)} TRIGGER ${quoteName(name)} ${when} FOR EACH ROW ${body}`;
}

export function createRoutine(routine: RoutineDefinition): string {
  const { type, name, definer, parametersText, returns, dataAccess, deterministic, security, comment, body } = routine;
  const head = words(
    `CREATE ${definerClause(definer)} ${type.toUpperCase()} ${quoteName(name)}(${parametersText})`,
    returns && `RETURNS ${typeText(returns)}`,
  );
  const traits = [
    dataAccess !== 'contains sql' && dataAccess.toUpperCase(),
    deterministic && 'DETERMINISTIC',
    security === 'invoker' && 'SQL SECURITY INVOKER',
    commentText(comment),
  ].filter(Boolean);
  return [head, ...traits.map((trait) => `    ${trait}`), body].join('\n');
}
