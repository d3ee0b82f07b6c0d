/** The TPC-H-derived schema, rows and queries. */
import type { Connection } from 'mysql2/promise';
import { readSharedData } from '../../support/shared-data.js';

const ROWS_PER_INSERT = 2000;
const KEY_SHIFT = 1_000_000;

/** For each table, the columns that are shifted in each further copy of the rows. The first two tables do not grow. */
const SHIFTED_COLUMNS = {
  region: [],
  nation: [],
  part: [0],
  supplier: [0],
  partsupp: [0, 1],
  customer: [0],
  orders: [0, 1],
  lineitem: [0, 1, 2],
} as Record<string, number[]>;

function statements(name: string): string[] {
  const text = readSharedData(`tpch/${name}`)
    .toString()
    .replaceAll(/\/\*.*?\*\//gs, '');
  return text
    .split(';')
    .map((sql) => sql.trim())
    .filter((sql) => sql !== '');
}

export function tpchQueries(): string[] {
  return statements('queries.sql').filter((sql) => /^(select|with)/i.test(sql));
}

/** Each copy adds 0.01 to the scale factor. */
export async function loadTpch(connection: Connection, copies = 1): Promise<void> {
  for (const sql of ['CREATE DATABASE tpch', 'USE tpch', ...statements('schema.sql')]) await connection.query(sql);
  for (const [table, shifted] of Object.entries(SHIFTED_COLUMNS)) {
    const lines = readSharedData(`tpch/${table}.tbl.gz`).toString().trimEnd().split('\n');
    for (let copy = 0; copy < (shifted.length > 0 ? copies : 1); copy++) {
      const shift = (field: string, column: number) =>
        shifted.includes(column) ? Number(field) + copy * KEY_SHIFT : field;
      const rows = lines.map((line) => line.split('|').slice(0, -1).map(shift));
      while (rows.length > 0)
        await connection.query('INSERT INTO ?? VALUES ?', [table, rows.splice(0, ROWS_PER_INSERT)]);
    }
    await connection.query('ANALYZE TABLE ??', [table]);
  }
}
