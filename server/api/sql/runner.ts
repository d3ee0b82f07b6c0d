/** All that the API needs of a database: somewhere to run SQL as one account. */
import { quoteName } from '../../sql/syntax/index.js';
import type { Exact, Json, JsonObject } from '../json.js';

export type Parameter = null | number | string | Buffer | Exact;

/** Text with placeholders. What users send is only ever among the parameters, or in a quoted name. */
export class Sql {
  constructor(
    readonly text: string,
    readonly parameters: readonly Parameter[] = [],
  ) {}
}

export function sql(texts: TemplateStringsArray, ...parts: readonly (Sql | Parameter)[]): Sql {
  let [text] = texts;
  const parameters: Parameter[] = [];
  parts.forEach((part, at) => {
    if (part instanceof Sql) for (const parameter of part.parameters) parameters.push(parameter);
    else parameters.push(part);
    text += (part instanceof Sql ? part.text : '?') + texts[at + 1];
  });
  return new Sql(text, parameters);
}

export const NOTHING = new Sql('');

export function named(...path: readonly string[]): Sql {
  return new Sql(path.map((name) => quoteName(name)).join('.'));
}

export function joined(parts: readonly Sql[], separator = ', '): Sql {
  return new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ parameters }) => parameters),
  );
}

export interface ResultField {
  readonly name: string;
  /** As `SHOW COLUMNS` gives it. */
  readonly type: string;
  readonly nullable: boolean;
}

export interface Outcome {
  readonly affectedRows: number;
  readonly insertId?: number | string;
}

export interface Result extends Outcome {
  readonly fields: readonly ResultField[];
  readonly rows: Json[][];
  /** There were more rows than were asked for, or than fit. */
  readonly isTruncated: boolean;
}

export interface Runner {
  /** Rejects with a `SqlError`. */
  run(statement: Sql, maxRows?: number): Promise<Result>;
  /** Keeps what `load` gives for as long as the schema and the account's privileges stay the same. */
  remember<T>(key: string, load: () => Promise<T>): Promise<T>;
}

export function objectOf(names: readonly string[], row: readonly Json[]): JsonObject {
  // An assignment is much quicker, but would lose a column of that name.
  if (names.includes('__proto__')) return Object.fromEntries(names.map((name, at) => [name, row[at]]));
  const object: Record<string, Json> = {};
  for (let at = 0; at < names.length; at++) object[names[at]] = row[at];
  return object;
}

export function objectsOf({ fields, rows }: Pick<Result, 'fields' | 'rows'>): JsonObject[] {
  const names = uniqueNames(fields);
  return rows.map((row) => objectOf(names, row));
}

/** A query may give two columns one name. The later gets a number, since an object would lose one of them. */
export function uniqueNames(fields: readonly ResultField[]): string[] {
  const names = new Set<string>();
  for (const { name } of fields) {
    let free = name;
    for (let number = 2; names.has(free); number++) free = `${name}_${number}`;
    names.add(free);
  }
  return [...names];
}

/** Commits if `work` resolves. Nothing else may use the runner meanwhile. */
export async function inTransaction<T>(runner: Runner, work: () => Promise<T>, mayWrite = true): Promise<T> {
  await runner.run(mayWrite ? sql`START TRANSACTION` : sql`START TRANSACTION READ ONLY`);
  try {
    const result = await work();
    await runner.run(sql`COMMIT`);
    return result;
  } catch (error) {
    await runner.run(sql`ROLLBACK`).catch(() => {});
    throw error;
  }
}

/** Whatever the server's is, so that a request means the same everywhere, and bad values are refused. */
export const SQL_MODE =
  'ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';
