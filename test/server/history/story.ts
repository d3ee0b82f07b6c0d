/** Random statements, and a model in plain maps of what the tables hold after each. */
import type { Connection } from 'mysql2/promise';

export type Row = Record<string, number | string | null>;
/** By table, and then by id. */
export type Tables = Map<string, Map<number, Row>>;

const NAMES = ['a', 'b', 'c', 'd'];

export class Story {
  readonly tables: Tables = new Map();
  /** The default of each column that has been added, by table. */
  private readonly added = new Map<string, Row>();
  private columns = 0;

  constructor(private readonly random: () => number) {}

  async step(connection: Connection): Promise<void> {
    const name = NAMES[this.below(NAMES.length)];
    const sql = !this.tables.has(name) ? this.create(name) : this.random() < 0.12 ? this.alter(name) : this.write(name);
    await connection.query(sql);
  }

  private below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  private create(name: string): string {
    const [source] = this.tables.keys();
    if (source === undefined || this.random() < 0.5) {
      this.tables.set(name, new Map());
      this.added.set(name, {});
      return `CREATE TABLE ${name} (id INT PRIMARY KEY, n INT, note TEXT, KEY (n))`;
    }
    this.tables.set(name, this.tables.get(source)!);
    this.added.set(name, this.added.get(source)!);
    this.tables.delete(source);
    return `RENAME TABLE ${source} TO ${name}`;
  }

  private alter(name: string): string {
    const rows = this.tables.get(name)!;
    const added = this.added.get(name)!;
    const [oldest] = Object.keys(added);
    const choice = this.below(7);
    if (choice === 0 && this.tables.delete(name)) return `DROP TABLE ${name}`;
    if (choice === 1) return (rows.clear(), `TRUNCATE ${name}`);
    if (choice === 2) return `OPTIMIZE TABLE ${name}`;
    if (choice === 3)
      return `ALTER TABLE ${name} MODIFY n ${this.random() < 0.5 ? 'BIGINT' : 'INT'}, ADD KEY (note(${1 + this.below(9)}))`;
    if (choice === 4 && oldest) {
      for (const row of [added, ...rows.values()]) delete row[oldest];
      return `ALTER TABLE ${name} DROP COLUMN ${oldest}`;
    }
    const column = `c${++this.columns}`;
    for (const row of [added, ...rows.values()]) row[column] = this.columns;
    return `ALTER TABLE ${name} ADD COLUMN ${column} INT DEFAULT ${this.columns}`;
  }

  private write(name: string): string {
    const rows = this.tables.get(name)!;
    const first = this.below(200);
    const ids = Array.from({ length: 1 + this.below(25) }, (_, at) => first + at);
    const range = `id BETWEEN ${first} AND ${ids.at(-1)}`;
    const choice = this.below(5);
    if (choice === 0) {
      for (const id of ids) rows.delete(id);
      return `DELETE FROM ${name} WHERE ${range}`;
    }
    if (choice === 1) {
      for (const row of ids.flatMap((id) => rows.get(id) ?? [])) row.n = (row.n as number) + 1;
      return `UPDATE ${name} SET n = n + 1 WHERE ${range}`;
    }
    const values = ids.map((id) => {
      const row = { id, n: this.below(1000), note: this.random() < 0.1 ? null : `é${this.random()}`.repeat(3) };
      rows.set(id, { ...row, ...this.added.get(name) });
      return `(${id}, ${row.n}, ${row.note === null ? 'NULL' : `'${row.note}'`})`;
    });
    return `REPLACE INTO ${name} (id, n, note) VALUES ${values.join()}`;
  }
}

export function listed(tables: Tables): Record<string, Row[]> {
  const inOrder = (rows: Map<number, Row>) => [...rows].sort(([a], [b]) => a - b).map(([, row]) => ({ ...row }));
  return Object.fromEntries([...tables].map(([name, rows]) => [name, inOrder(rows)]));
}

/** What a server says that the tables hold. */
export async function contents(connection: Connection, clause = ''): Promise<Record<string, Row[]>> {
  const found: Record<string, Row[]> = {};
  for (const name of NAMES) {
    await connection.query(`SELECT * FROM story.${name} ${clause} ORDER BY id`).then(
      ([rows]) => (found[name] = rows as Row[]),
      (error: Error & { errno: number }) => {
        if (error.errno !== 1146) throw error;
      },
    );
  }
  return found;
}
