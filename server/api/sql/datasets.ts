/** Tables and views as the API sees them. They are read from `information_schema`, which shows an account only its own. */
import { invalid, notFound } from '../errors.js';
import { named, type Runner, sql, type Sql } from './runner.js';

export type Kind = 'integer' | 'decimal' | 'float' | 'text' | 'member' | 'bytes' | 'time' | 'json' | 'vector';

export interface Column {
  readonly name: string;
  /** As `SHOW COLUMNS` gives it. */
  readonly type: string;
  readonly kind: Kind;
  readonly nullable: boolean;
  readonly isCounted: boolean;
  readonly isGenerated: boolean;
  /** As `information_schema` gives it. */
  readonly byDefault: { readonly text: string; readonly isExpression: boolean } | undefined;
  readonly comment: string;
}

/** A foreign key, seen from either end. */
export interface Relation {
  readonly name: string;
  readonly isToMany: boolean;
  readonly columns: readonly string[];
  readonly other: { readonly database: string; readonly name: string; readonly columns: readonly string[] };
}

export interface Dataset {
  readonly database: string;
  readonly name: string;
  readonly table: Sql;
  readonly isView: boolean;
  readonly columns: readonly Column[];
  /** Empty if there is no primary key. */
  readonly key: readonly Column[];
  readonly relations: readonly Relation[];
}

const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/^((tiny|small|medium|big)?int|year|bit)\b/, 'integer'],
  [/^decimal/, 'decimal'],
  [/^(float|double)/, 'float'],
  [/^(enum|set)/, 'member'],
  [/^\w*(char|text)\b/, 'text'],
  [/^(date|time)/, 'time'],
  [/^json/, 'json'],
  [/^vector/, 'vector'],
];

export function kindOf(type: string): Kind {
  return KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? 'bytes';
}

export function isNumeric({ kind }: Column): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float';
}

export function columnOf({ database, name: table, columns }: Dataset, name: string): Column {
  const column =
    columns.find((each) => each.name === name) ??
    columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (!column) throw invalid(`${database}.${table} has no column '${name}'`);
  return column;
}

export function describeDataset({ database, name, isView, columns, key, relations }: Dataset): object {
  return {
    id: `${database}.${name}`,
    type: isView ? 'view' : 'table',
    key: key.map((column) => column.name),
    columns: columns.map((column) => ({
      name: column.name,
      type: column.type,
      nullable: column.nullable,
      comment: column.comment || undefined,
    })),
    relations: relations.map(({ other, ...own }) => ({
      name: own.name,
      dataset: `${other.database}.${other.name}`,
      many: own.isToMany,
      columns: own.columns,
      other_columns: other.columns,
    })),
  };
}

const SYSTEM_DATABASES = sql`('information_schema', 'performance_schema', 'mysql')`;

export function databasesOf(runner: Runner): Promise<string[]> {
  return runner.remember('databases', async () => {
    const listed = sql`SELECT SCHEMA_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME NOT IN ${SYSTEM_DATABASES}`;
    return (await runner.run(listed)).rows.flat() as string[];
  });
}

export function datasetsOf(runner: Runner, database: string): Promise<Dataset[]> {
  return runner.remember(`datasets ${database}`, () => loadDatasets(runner, database));
}

export async function allDatasets(runner: Runner): Promise<Dataset[]> {
  const datasets = [];
  for (const database of await databasesOf(runner)) datasets.push(...(await datasetsOf(runner, database)));
  return datasets;
}

export function datasetOf(runner: Runner, database: string, name: string): Promise<Dataset> {
  return runner.remember(`dataset ${database}\0${name}`, async () => {
    const dataset = (await datasetsOf(runner, database)).find((each) => each.name === name);
    if (dataset) return dataset;
    // SQL says whether it is missing or forbidden, without giving away that a forbidden one exists.
    await runner.run(sql`SELECT * FROM ${named(database, name)} LIMIT 0`);
    throw notFound(`${database}.${name} is no dataset`);
  });
}

/** From `database.table`, either of which may hold dots. */
export function datasetNamed(runner: Runner, id: string): Promise<Dataset> {
  const splitAt = (dot: number) => datasetOf(runner, id.slice(0, dot), id.slice(dot + 1));
  const first = id.indexOf('.');
  if (first < 0) throw notFound(`A dataset is named database.table, not '${id}'`);
  if (!id.includes('.', first + 1)) return splitAt(first);
  return databasesOf(runner).then(async (databases) => {
    for (const database of databases.filter((each) => id.startsWith(`${each}.`))) {
      const found = (await datasetsOf(runner, database)).find(({ name }) => `${database}.${name}` === id);
      if (found) return found;
    }
    return splitAt(first);
  });
}

async function loadDatasets(runner: Runner, database: string): Promise<Dataset[]> {
  const select = async <T>(statement: Sql) => (await runner.run(statement)).rows as unknown as T[];
  const tables = await select<[string, string]>(
    sql`SELECT TABLE_NAME, TABLE_TYPE FROM information_schema.TABLES WHERE TABLE_SCHEMA = ${database} ORDER BY 1`,
  );
  const columns = await select<ColumnRow>(sql`
    SELECT TABLE_NAME, COLUMN_NAME, COLUMN_TYPE, IS_NULLABLE = 'YES', CAST(COLUMN_DEFAULT AS CHAR), EXTRA, COLUMN_COMMENT
    FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ${database} ORDER BY ORDINAL_POSITION`);
  const parts = await select<KeyRow>(sql`
    SELECT TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME, CONSTRAINT_NAME
    FROM information_schema.KEY_COLUMN_USAGE WHERE ${database} IN (TABLE_SCHEMA, REFERENCED_TABLE_SCHEMA) ORDER BY ORDINAL_POSITION`);
  const columnsByTable = groupBy(columns, ([table]) => table);
  const keys = [...groupBy(parts, (part) => `${part[0]}\0${part[1]}\0${part[6]}\0${part[4]}`).values()];

  return tables.flatMap(([name, type]) => {
    const own = (columnsByTable.get(name) ?? []).map(columnFrom);
    const primary = keys.find(([part]) => part[0] === database && part[1] === name && part[6] === 'PRIMARY') ?? [];
    const key = primary.flatMap((part) => own.find((column) => column.name === part[2]) ?? []);
    const relations = nameRelations(
      keys.flatMap((parts) => relationsFrom(parts, database, name)),
      own,
    );
    // A view that is broken has no columns.
    return own.length === 0
      ? []
      : { database, name, table: named(database, name), isView: type !== 'BASE TABLE', columns: own, key, relations };
  });
}

type ColumnRow = [
  table: string,
  name: string,
  type: string,
  nullable: number,
  byDefault: string | null,
  extra: string,
  comment: string,
];
type KeyRow = [
  database: string,
  table: string,
  column: string,
  toDatabase: string,
  toTable: string | null,
  toColumn: string,
  name: string,
];

function columnFrom([, name, type, nullable, text, extra, comment]: ColumnRow): Column {
  const isCounted = extra.includes('auto_increment');
  const isGenerated = /(VIRTUAL|STORED) GENERATED/.test(extra);
  const byDefault = text === null ? undefined : { text, isExpression: extra.includes('DEFAULT_GENERATED') };
  return { name, type, kind: kindOf(type), nullable: Boolean(nullable), isCounted, isGenerated, byDefault, comment };
}

function relationsFrom(parts: readonly KeyRow[], database: string, name: string): Relation[] {
  const [[childDatabase, childName, , parentDatabase, parentName]] = parts;
  if (parentName === null) return [];
  const child = { database: childDatabase, name: childName, columns: parts.map((part) => part[2]) };
  const parent = { database: parentDatabase, name: parentName, columns: parts.map((part) => part[5]) };
  return [
    [child, parent],
    [parent, child],
  ]
    .filter(([end]) => end.database === database && end.name === name)
    .map(([end, other]) => ({ name: other.name, isToMany: end === parent, columns: end.columns, other }));
}

/** A relation is called after the other table. Where that is not enough, the foreign key's columns are added. */
function nameRelations(relations: readonly Relation[], columns: readonly Column[]): Relation[] {
  const names = [...relations, ...columns].map(({ name }) => name.toLowerCase());
  return relations.map((relation) => {
    const { name, isToMany, other } = relation;
    if (names.filter((each) => each === name.toLowerCase()).length === 1) return relation;
    return { ...relation, name: [name, isToMany ? 'by' : 'of', ...(isToMany ? other : relation).columns].join('_') };
  });
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
