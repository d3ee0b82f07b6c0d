/** Transfers, reads on every node and schema changes, with a failover after each round. It ends with an audit of every node. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Connection } from 'mysql2/promise';
import { Bank } from '../../crash/bank.js';
import { createBucket, s3Options } from '../../support/s3.js';
import { rowsOf, type ServerProcess } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { auditAll, failOver } from './failovers.js';
import { Rig, type Site } from './rig.js';
import { Tellers } from './tellers.js';

/** Small and short, so that caches are full, and the bucket is being collected, for most of the run. */
const SETTINGS = {
  block_cache_size: '16M',
  unified_memtable_write_buffer_size: '2M',
  history_retention: '2m',
  objstore_collection_grace: '1m',
};
const PAUSE_MS = 200;

const SCHEMA_CHANGES = [
  'DROP TABLE IF EXISTS recent',
  'CREATE TABLE recent (id BIGINT PRIMARY KEY) SELECT id, amount, memo FROM ledger ORDER BY id DESC LIMIT 500',
  'CREATE INDEX by_memo ON recent (memo)',
  'ALTER TABLE recent MODIFY amount DECIMAL(10, 2)',
  'TRUNCATE recent',
  'ALTER TABLE ledger ADD COLUMN IF NOT EXISTS note INT DEFAULT 7',
  'ALTER TABLE ledger DROP COLUMN note',
  'CREATE INDEX IF NOT EXISTS twice ON accounts (balance, id)',
  'DROP INDEX twice ON accounts',
];
const DEADLOCK = 1213;

export interface Usage {
  readonly residentBytes: number;
  readonly handles: number;
}

export async function drillSoak(site: Site, totalMs: number, roundMs: number, report: (nodes: Usage[]) => void) {
  return Rig.run(site, { ...s3Options(await createBucket(site.endpoint)), ...SETTINGS }, async (rig) => {
    const bank = new Bank();
    await bank.create(await rig.startAll());
    const done = { failovers: 0, reads: 0, schemaChanges: 0 };
    const endMs = performance.now() + totalMs;
    do {
      const primary = await rig.settle();
      await Promise.all(rig.nodes.map((node) => eventually('the bank', () => withConnection(node, read))));
      const tellers = new Tellers(bank, primary);
      const before = { ...done };
      const chores = [
        new Chore(primary, (connection, turn) => changeSchema(connection, turn).then(() => done.schemaChanges++)),
        ...rig.nodes.map((node) => new Chore(node, (connection) => read(connection).then(() => done.reads++))),
      ];
      await setTimeout(roundMs);
      await eventually(
        'a schema change',
        () => done.schemaChanges > before.schemaChanges || chores[0].errors.length > 0,
      );
      assert.deepEqual(
        [tellers, ...chores].flatMap(({ errors }) => errors),
        [],
      );
      report(rig.nodes.map(usageOf));

      // Only one node is ever killed, so that a leak has the whole run to show in the others.
      await failOver(rig, bank, primary === rig.nodes[0] ? 'SIGKILL' : 'SIGSTOP');
      done.failovers++;
      await Promise.all([tellers, ...chores].map((work) => work.stop()));
      assert.deepEqual(
        chores.flatMap(({ errors }) => errors).filter((error) => error instanceof assert.AssertionError),
        [],
      );
    } while (performance.now() < endMs);
    await auditAll(rig, bank);
    return { ...done, transfers: bank.promised.size };
  });
}

/** A client that repeats one job until its first error. */
class Chore {
  readonly errors: unknown[] = [];
  private readonly ended: Promise<unknown>;
  private isStopped = false;

  constructor(node: ServerProcess, job: (connection: Connection, turn: number) => Promise<unknown>) {
    this.ended = withConnection(node, async (connection) => {
      for (let turn = 0; !this.isStopped; await setTimeout(PAUSE_MS)) await job(connection, turn++);
    }).catch((error) => this.errors.push(error));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.ended;
  }
}

async function withConnection<T>(node: ServerProcess, use: (connection: Connection) => Promise<T>): Promise<T> {
  const connection = await node.connect({ database: 'bank' });
  return use(connection).finally(() => connection.destroy());
}

async function changeSchema(connection: Connection, turn: number): Promise<void> {
  await connection.query(SCHEMA_CHANGES[turn % SCHEMA_CHANGES.length]).catch((error) => {
    if (error.errno !== DEADLOCK) throw error;
    return changeSchema(connection, turn);
  });
}

/** Any snapshot, on any node, holds all the money. */
async function read(connection: Connection): Promise<true> {
  assert.deepEqual(await rowsOf(connection, 'SELECT AVG(balance) FROM accounts'), [['1000.0000']]);
  await connection.execute(
    'SELECT payer, SUM(amount) FROM (SELECT * FROM ledger ORDER BY id DESC LIMIT 200) l GROUP BY payer',
  );
  await connection.query('SELECT memo FROM ledger WHERE reference >= ? ORDER BY reference LIMIT 20', [
    Math.floor(Math.random() * 100_000),
  ]);
  return true;
}

function usageOf({ child: { pid } }: ServerProcess): Usage {
  const kibibytes = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]);
  return { residentBytes: kibibytes * 1024, handles: readdirSync(`/proc/${pid}/fd`).length };
}
