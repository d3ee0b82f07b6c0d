/** Plays a file of SQLite's sqllogictest format against a server, over the wire. */
import { createHash } from 'node:crypto';
import type { Connection } from 'mysql2/promise';

interface TestRecord {
  /** `statement ok`, or `query IIT rowsort`. */
  readonly header: string[];
  readonly sql: string;
  readonly expected: string[];
}

export interface Outcome {
  readonly records: number;
  readonly failures: string[];
}

function* parseRecords(text: string): Generator<TestRecord> {
  for (const paragraph of text.split(/\r?\n(?:[ \t]*\r?\n)+/)) {
    const lines = paragraph.split(/\r?\n/).filter((line) => line !== '' && !line.startsWith('#'));
    let applies = true;
    while (/^(skipif|onlyif) /.test(lines[0] ?? '')) {
      const [condition, engine] = lines.shift()!.split(/\s+/);
      applies &&= (engine === 'mysql') === (condition === 'onlyif');
    }
    const header = lines.shift()?.trim().split(/\s+/) ?? [];
    if (applies && header[0] === 'halt') return;
    if (!applies || (header[0] !== 'statement' && header[0] !== 'query')) continue;
    const divider = lines.includes('----') ? lines.indexOf('----') : lines.length;
    yield { header, sql: lines.slice(0, divider).join('\n'), expected: lines.slice(divider + 1) };
  }
}

function format(value: string | null, letter: string): string {
  if (value === null) return 'NULL';
  if (letter === 'R') return (parseFloat(value) || 0).toFixed(3);
  if (letter === 'I')
    return /^-?\d+(\.\d*)?$/.test(value)
      ? String(BigInt(value.split('.')[0]))
      : String(Math.trunc(parseFloat(value) || 0));
  return value === '' ? '(empty)' : value;
}

function compareRows(a: string[], b: string[]): number {
  const column = a.findIndex((value, position) => value !== b[position]);
  return column < 0 ? 0 : a[column] < b[column] ? -1 : 1;
}

function answerOf(rows: (string | null)[][], { header: [, letters, order], expected }: TestRecord): string[] {
  const formatted = rows.map((row) => row.map((value, column) => format(value, letters[column])));
  const values = (order === 'rowsort' ? formatted.sort(compareRows) : formatted).flat();
  if (order === 'valuesort') values.sort();
  if (!/^\d+ values hashing to /.test(expected[0] ?? '')) return values;
  const hash = createHash('md5').update(values.map((value) => `${value}\n`).join(''));
  return [`${values.length} values hashing to ${hash.digest('hex')}`];
}

/** Says what went wrong, if anything did. */
async function play(record: TestRecord, connection: Connection): Promise<string | undefined> {
  const { header, sql, expected } = record;
  try {
    const [rows] = await connection.query({ sql, rowsAsArray: true, typeCast: false });
    if (header[0] === 'statement') return header[1] === 'error' ? 'expected an error' : undefined;
    const texts = (rows as unknown as (Buffer | null)[][]).map((row) => row.map((value) => value?.toString() ?? null));
    const answer = answerOf(texts, record).join(' | ');
    return answer === expected.join(' | ') ? undefined : `expected ${expected.join(' | ')}, got ${answer}`;
  } catch (error) {
    return header[1] === 'error' ? undefined : String(error);
  }
}

/** Runs in an empty database, with no SQL mode. */
export async function runLogicTest(text: string, connection: Connection): Promise<Outcome> {
  for (const sql of ['DROP DATABASE IF EXISTS logic', 'CREATE DATABASE logic', 'USE logic', "SET sql_mode = ''"]) {
    await connection.query(sql);
  }
  let records = 0;
  const failures: string[] = [];
  for (const record of parseRecords(text)) {
    records++;
    const problem = await play(record, connection);
    if (problem) failures.push(`${record.sql}\n  ${problem}`);
  }
  return { records, failures };
}
