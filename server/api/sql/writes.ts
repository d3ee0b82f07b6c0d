/** Changing a dataset's rows. */
import { invalid, isDenied, toApiError } from '../errors.js';
import { isObject, type Json, type JsonObject, printJson } from '../json.js';
import { type Column, columnOf, type Dataset } from './datasets.js';
import { findRow } from './reads.js';
import { joined, named, type Runner, Sql, sql } from './runner.js';
import { valueFor } from './values.js';

type Change = (column: Column, value: Json) => Sql;

const set: Change = valueFor;

/** An object for a JSON column changes only the members that it names. */
const merge: Change = (column, value) =>
  column.kind === 'json' && isObject(value)
    ? sql`JSON_MERGE_PATCH(COALESCE(${named(column.name)}, JSON_OBJECT()), ${valueFor(column, value)})`
    : set(column, value);

const OPERATIONS = new Map<string, Change>([
  ['$set', set],
  ['$inc', (column, value) => sql`COALESCE(${named(column.name)}, 0) + ${amountFor(column, value)}`],
  ['$setOnInsert', (column, value) => sql`COALESCE(${named(column.name)}, ${valueFor(column, value)})`],
  ['$push', (column, value) => sql`JSON_ARRAY_APPEND(${arrayIn(column)}, '$', CAST(${printJson(value)} AS JSON))`],
  [
    '$pull',
    (column, value) => sql`(
      SELECT COALESCE(JSON_ARRAYAGG(COALESCE(item, CAST('null' AS JSON))), JSON_ARRAY())
      FROM JSON_TABLE(${arrayIn(column)}, '$[*]' COLUMNS (item JSON PATH '$')) AS items
      WHERE NOT COALESCE(item, CAST('null' AS JSON)) = CAST(${printJson(value)} AS JSON))`,
  ],
]);

function amountFor(column: Column, value: Json): Sql {
  if (value === null || !['integer', 'decimal', 'float'].includes(column.kind))
    throw invalid(`$inc adds a number to a number, which ${column.name} is not given or is not`);
  return valueFor(column, value);
}

function arrayIn({ name, kind }: Column): Sql {
  if (kind !== 'json') throw invalid(`$push and $pull need a JSON column, and ${name} is none`);
  return sql`COALESCE(${named(name)}, JSON_ARRAY())`;
}

/** What a row has been read with may be sent back, so links and generated columns are passed over. */
function givenIn(dataset: Dataset, data: Json | undefined): [Column, Json][] {
  if (!isObject(data)) throw invalid('A row is an object');
  const given = Object.entries(data).filter(
    ([name]) => name !== '_links' || dataset.columns.some((column) => column.name === name),
  );
  return given
    .map(([name, value]): [Column, Json] => [columnOf(dataset, name), value])
    .filter(([{ isGenerated }]) => !isGenerated);
}

export interface Inserted {
  /** Absent if the table has none, or the row is not found by it, as when a trigger has changed it. */
  readonly key: Json[] | undefined;
  /** As it was stored, if it can be read back. Otherwise as it was given. */
  readonly row: JsonObject;
}

export async function insertRow(runner: Runner, dataset: Dataset, data: Json | undefined): Promise<Inserted> {
  const given = givenIn(dataset, data);
  for (const column of dataset.key) {
    const value = given.some(([each]) => each === column) ? undefined : await defaultOf(runner, column);
    if (value !== undefined) given.push([column, value]);
  }
  const names = joined(given.map(([{ name }]) => named(name)));
  const { insertId } = await runner.run(
    sql`INSERT INTO ${dataset.table} (${names}) VALUES (${joined(given.map(([column, value]) => set(column, value)))})`,
  );
  const known = new Map(given);
  for (const column of dataset.columns) {
    // NULL and 0 ask for the next number.
    if (column.isCounted && insertId !== undefined && !Number(known.get(column) ?? 0)) known.set(column, insertId);
  }
  const key =
    dataset.key.length > 0 && dataset.key.every((column) => known.has(column))
      ? dataset.key.map((column) => known.get(column)!)
      : undefined;
  const asGiven = Object.fromEntries([...known].map(([{ name }, value]) => [name, value]));
  try {
    const row = key && (await findRow(runner, dataset, key));
    return { key: row && dataset.key.map(({ name }) => row[name]), row: row ?? asGiven };
  } catch (error) {
    if (!isDenied(error)) throw error;
    return { key, row: asGiven };
  }
}

/** SQL does not tell which key a default such as `UUID()` has given to a row, so that is worked out before. */
async function defaultOf(runner: Runner, { byDefault, kind, type }: Column): Promise<Json | undefined> {
  if (!byDefault?.isExpression) return kind === 'bytes' || type.startsWith('bit') ? undefined : byDefault?.text;
  try {
    return (await runner.run(new Sql(`SELECT CAST(${byDefault.text} AS ${kind === 'bytes' ? 'BINARY' : 'CHAR'})`)))
      .rows[0][0];
  } catch (error) {
    // It needs other columns of the row.
    if (toApiError(error)?.status !== 400) throw error;
    return undefined;
  }
}

/** Returns how many rows matched. */
export function patchRows(runner: Runner, dataset: Dataset, where: Sql, patch: Json | undefined): Promise<number> {
  if (!isObject(patch)) throw invalid('A change is an object');
  const assignments = Object.entries(patch).flatMap(([name, value]) => {
    const operation = OPERATIONS.get(name);
    return givenIn(dataset, operation ? value : { [name]: value }).map(([column, each]) =>
      assignment(column, (operation ?? merge)(column, each)),
    );
  });
  return update(runner, dataset, where, assignments);
}

/** A column that is left out gets its default. The key stays, unless it is given. */
export function replaceRows(runner: Runner, dataset: Dataset, where: Sql, data: Json | undefined): Promise<number> {
  const given = new Map(givenIn(dataset, data));
  const left = dataset.columns.filter(
    (column) => !given.has(column) && !column.isGenerated && !column.isCounted && !dataset.key.includes(column),
  );
  const assignments = [
    ...[...given].map(([column, value]) => assignment(column, set(column, value))),
    ...left.map((column) => assignment(column, sql`DEFAULT`)),
  ];
  return update(runner, dataset, where, assignments);
}

export async function deleteRows(runner: Runner, dataset: Dataset, where: Sql, isSoft = false): Promise<number> {
  if (isSoft) return update(runner, dataset, where, [assignment(columnOf(dataset, 'deleted_at'), sql`NOW(6)`)]);
  return (await runner.run(sql`DELETE FROM ${dataset.table} WHERE ${where}`)).affectedRows;
}

function assignment({ name }: Column, value: Sql): Sql {
  return sql`${named(name)} = ${value}`;
}

async function update(runner: Runner, dataset: Dataset, where: Sql, assignments: readonly Sql[]): Promise<number> {
  if (assignments.length === 0) throw invalid('The request changes no column');
  return (await runner.run(sql`UPDATE ${dataset.table} SET ${joined(assignments)} WHERE ${where}`)).affectedRows;
}
