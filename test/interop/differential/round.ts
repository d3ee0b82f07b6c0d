/**
 * A round makes three small tables from a seed, and runs generated statements on three copies of them: in MariaDB, in
 * neapdb with only primary keys, and in neapdb with an index on every column. MariaDB judges the first of ours, which
 * then judges the indexed copy, as text and as a prepared statement.
 */
import type { Connection } from 'mysql2/promise';
import { DEFAULT_SQL_MODE } from '../../../server/sql/values/index.js';
import { connect } from '../../support/server.js';
import { type Answer, askAsText, askPrepared, asText } from './answer.js';
import { TABLES } from './columns.js';
import { disagreement } from './compare.js';
import { DIFFERENCES, forMariaDb } from './differences.js';
import { Generator, type Statement } from './generator.js';
import { KINDS, type StatementKind } from './statements.js';

export interface Tally {
  statements: number;
  /** How many of them both servers refused. */
  errors: number;
  readonly failures: string[];
  /** How often each known difference explained an answer. */
  readonly differences: Map<string, number>;
}

export const STATEMENTS_PER_ROUND = 250;

/** Rounds that run at once, each in databases of its own. */
const LANES = 6;
const ROWS = 10;
const WRITE = KINDS.find((kind) => kind.writes)!;
const CONTENTS: StatementKind = { name: 'contents', weight: 0, scope: [], templates: [] };
const CLIENT = {
  trace: false,
  disableEval: true,
  bigNumberStrings: true,
  jsonStrings: true,
  maxPreparedStatements: 50,
};

export async function runRounds(
  ports: { mariadb: number; neapdb: number },
  seeds: readonly number[],
  afterRound?: (tally: Tally) => void,
): Promise<Tally> {
  const tally: Tally = { statements: 0, errors: 0, failures: [], differences: new Map() };
  const open = (port: number) => connect(port, { ...CLIENT, charset: 'UTF8MB4_GENERAL_CI', flags: ['-FOUND_ROWS'] });
  const waiting = seeds.values();
  const runLane = async () => {
    for (const seed of waiting) {
      const [oracle, plain, indexed] = await Promise.all([ports.mariadb, ports.neapdb, ports.neapdb].map(open));
      await new Round(seed, oracle, plain, indexed, tally).run();
      await Promise.all([oracle.end(), plain.end(), indexed.end()]);
      afterRound?.(tally);
    }
  };
  await Promise.all(Array.from({ length: LANES }, runLane));
  return tally;
}

class Round {
  private readonly generator: Generator;

  constructor(
    private readonly seed: number,
    private readonly oracle: Connection,
    private readonly plain: Connection,
    private readonly indexed: Connection,
    private readonly tally: Tally,
  ) {
    this.generator = new Generator(seed);
  }

  async run(): Promise<void> {
    for (const verb of ['DROP DATABASE IF EXISTS', 'CREATE DATABASE', 'USE']) await this.onDatabases(verb);
    await this.createTables();
    for (let count = 0; count < STATEMENTS_PER_ROUND; count++) {
      const statement = this.generator.statement();
      if (statement.kind.writes) await this.write(statement.sql);
      else await this.query(statement);
    }
    await this.onDatabases('DROP DATABASE');
    this.tally.statements += STATEMENTS_PER_ROUND;
  }

  private onDatabases(verb: string): Promise<void> {
    return this.everywhere(`${verb} differential_${this.seed}`, `${verb} differential_${this.seed}_indexed`);
  }

  private async createTables(): Promise<void> {
    const { generator } = this;
    const collation = generator.collation.startsWith('utf8mb4') ? generator.collation : 'utf8mb4_general_ci';
    await this.everywhere(
      `SET NAMES utf8mb4 COLLATE ${collation}, time_zone = '${generator.pick(['+00:00', '+05:30'])}'`,
    );
    await this.everywhere("SET sql_mode = 'NO_ENGINE_SUBSTITUTION'");
    for (const table of TABLES) {
      const { columns, indexes } = generator.table();
      await this.everywhere(`CREATE TABLE ${table} (${columns})`, `CREATE TABLE ${table} (${columns}, ${indexes})`);
      const rows = Array.from({ length: ROWS }, (_, index) => generator.row(index + 1));
      await this.write(`INSERT INTO ${table} VALUES ${rows}`);
    }
    await this.everywhere(`SET sql_mode = '${generator.pick([DEFAULT_SQL_MODE, 'NO_ENGINE_SUBSTITUTION'])}'`);
  }

  private async everywhere(sql: string, withIndexes = sql): Promise<void> {
    await Promise.all([this.oracle.query(forMariaDb(sql)), this.plain.query(sql), this.indexed.query(withIndexes)]);
  }

  private async query(statement: Statement, cause = statement.sql): Promise<boolean> {
    const { sql, kind } = statement;
    const [expected, plain, indexed, prepared] = await Promise.all([
      askAsText(this.oracle, sql, kind.warns),
      askAsText(this.plain, sql, kind.warns),
      askAsText(this.indexed, sql),
      kind === CONTENTS ? undefined : askPrepared(this.indexed, sql),
    ]);
    return (
      this.agrees('MariaDB', cause, this.againstOracle(statement, expected, plain)) &&
      this.agrees('indexes', cause, disagreement({ ...plain, warnings: [] }, indexed, kind)) &&
      this.agrees('prepared', cause, prepared && disagreement(indexed, prepared, kind, true))
    );
  }

  /** A write on which the copies differ is taken back, so that the round can go on. */
  private async write(sql: string): Promise<void> {
    const table = /\bt\d\b/.exec(sql)![0];
    await this.everywhere('BEGIN');
    const [expected, plain, prepared] = await Promise.all([
      askAsText(this.oracle, sql, true),
      askAsText(this.plain, sql, true),
      askPrepared(this.indexed, sql, true),
    ]);
    const contents = { kind: CONTENTS, sql: `SELECT * FROM ${table}` };
    const isKept =
      this.agrees('MariaDB', sql, this.againstOracle({ kind: WRITE, sql }, expected, plain)) &&
      this.agrees('prepared', sql, disagreement(plain, prepared, WRITE)) &&
      expected.error === plain.error &&
      (await this.query(contents, sql));
    // Zero dates are compared as they are written, and then go: the two dialects' functions treat them differently.
    if (expected.warnings.length > 0 || /-00|\bdt? = /.test(sql)) {
      for (const column of ['d', 'dt'])
        await this.everywhere(`UPDATE ${table} SET ${column} = NULL WHERE CONCAT(${column}) LIKE '%-00%'`);
    }
    await this.everywhere(isKept ? 'COMMIT' : 'ROLLBACK');
  }

  private againstOracle({ sql, kind }: Statement, oracle: Answer, ours: Answer): string | undefined {
    if (ours.error !== undefined && oracle.error !== undefined) this.tally.errors++;
    if (!disagreement(oracle, ours, kind)) return undefined;
    let expected = oracle;
    for (const { name, adjust } of DIFFERENCES.filter((known) => known.sql.test(asText(sql)))) {
      const adjusted = adjust(expected, ours);
      if (JSON.stringify(adjusted) === JSON.stringify(expected)) continue;
      this.tally.differences.set(name, (this.tally.differences.get(name) ?? 0) + 1);
      expected = adjusted;
    }
    return disagreement(expected, ours, kind);
  }

  private agrees(check: string, sql: string, problem: string | undefined): boolean {
    if (problem) this.tally.failures.push(`seed ${this.seed}, ${check}: ${asText(sql)}\n  ${problem}`);
    return problem === undefined;
  }
}
