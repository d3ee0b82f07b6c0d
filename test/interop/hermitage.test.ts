/** Martin Kleppmann's Hermitage: interleavings of transactions, with InnoDB's outcome in a comment on each line. */
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Connection, ResultSetHeader } from 'mysql2/promise';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startTestServer, type TestServer } from '../support/server.js';

const SUITE = new URL('../../../shared/data/isolation/hermitage-mysql.md', import.meta.url);
const DEADLOCK = 1213;

/** Where InnoDB shows uncommitted rows, we show committed ones: what each SELECT of those cases gives instead. */
const STRICTER: Record<string, string[][]> = {
  G0: [
    ['1 => 11', '2 => 21'],
    ['1 => 12', '2 => 22'],
  ],
  G1a: [['1 => 10'], ['1 => 10']],
  G1b: [['1 => 10'], ['1 => 11']],
  G1c: [['2 => 20'], ['1 => 10']],
  OTV: [
    ['1 => 11', '2 => 19'],
    ['1 => 11', '2 => 19'],
  ],
};

interface Step {
  readonly session: string;
  readonly sql: string;
  readonly comment: string;
  rows: string[] | undefined;
  isVictim: boolean;
}

type Outcome = { rows: string[] } | { affectedRows: number } | { errno: number };

function parseStep(line: string): Step {
  const [, sql, session, comment] = /^(.*);\s*-- (T\d|either)(.*)$/i.exec(line)!;
  let rows = comment.match(/\d+ => \d+/g) ?? undefined;
  if (comment.includes('newly inserted row')) rows = ['3 => 30'];
  const isEmpty = /returns nothing/i.test(comment);
  return { session, sql, comment, rows: isEmpty ? [] : rows, isVictim: /prints "ERROR 1213/i.test(comment) };
}

function parseCases(): { title: string; steps: Step[] }[] {
  const blocks = readFileSync(SUITE, 'utf8').matchAll(/^MySQL (".*):\n+```sql\n([^`]*)```/gm);
  return [...blocks].map(([, title, script]) => {
    const steps = script.trim().split('\n').map(parseStep);
    steps.forEach((step, index) => {
      const victim = /causes (T\d) to/.exec(step.comment)?.[1];
      if (victim) steps.slice(0, index).findLast(({ session }) => session === victim)!.isVictim = true;
    });
    if (title.startsWith('"read uncommitted"')) {
      const stricter = STRICTER[/\((\w+)\)/.exec(title)![1]];
      steps.filter(({ sql }) => sql.startsWith('select')).forEach((step, index) => (step.rows = stricter[index]));
    }
    return { title, steps };
  });
}

async function execute(connection: Connection, sql: string): Promise<Outcome> {
  try {
    const [result] = await connection.query({ sql, rowsAsArray: true });
    if (sql.startsWith('select')) return { rows: (result as number[][]).map((row) => row.join(' => ')) };
    return { affectedRows: (result as ResultSetHeader).affectedRows };
  } catch (error) {
    return { errno: (error as { errno: number }).errno };
  }
}

function check({ sql, comment, rows, isVictim }: Step, outcome: Outcome): void {
  if (isVictim) return expect(outcome, sql).toEqual({ errno: DEADLOCK });
  expect(outcome, sql).not.toHaveProperty('errno');
  // A comment may name only the rows that matter.
  if (rows) expect(outcome, sql).toEqual({ rows: rows.length === 0 ? [] : expect.arrayContaining(rows) });
  if (comment.includes("Doesn't delete anything")) expect(outcome, sql).toEqual({ affectedRows: 0 });
}

const cases = parseCases();
let server: TestServer;
beforeAll(async () => void (server = await startTestServer()));
afterAll(() => server.close());

it('finds every case', () => expect(cases).toHaveLength(26));

it.each(cases)('$title', async ({ steps }) => {
  const admin = await server.connect({ multipleStatements: true });
  await admin.query(`DROP DATABASE IF EXISTS hermitage; CREATE DATABASE hermitage; USE hermitage;
    CREATE TABLE test (id int primary key, value int) engine=innodb; INSERT INTO test VALUES (1, 10), (2, 20)`);
  const connections = new Map<string, Connection>();
  const blocked = new Map<string, { step: Step; outcome: Promise<Outcome> }>();
  const resume = async (session: string) => {
    const waiting = blocked.get(session);
    blocked.delete(session);
    if (waiting) check(waiting.step, await waiting.outcome);
  };

  try {
    for (const step of steps) {
      const { session, sql, comment } = step;
      if (!connections.has(session)) {
        connections.set(session, await server.connect({ database: 'hermitage', multipleStatements: true }));
        await connections.get(session)!.query('SET innodb_lock_wait_timeout = 10');
      }
      await resume(session);
      const outcome = execute(connections.get(session)!, sql);
      if (comment.includes('BLOCKS')) {
        expect(await Promise.race([outcome, setTimeout(200, 'blocked')]), sql).toBe('blocked');
        blocked.set(session, { step, outcome });
      } else {
        check(step, await outcome);
      }
      for (const [, other] of comment.matchAll(/(?:unblocks|causes) (T\d)/g)) await resume(other);
    }
    expect([...blocked.keys()]).toEqual([]);
  } finally {
    for (const connection of [admin, ...connections.values()]) connection.destroy();
  }
});
