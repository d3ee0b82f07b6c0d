/**
 * Kills a real server with SIGKILL while clients move money, starts it again, and audits it.
 *
 * Each transfer changes two balances and adds a ledger row. So an acknowledged transfer that is lost is missing from
 * the ledger, and one that is half there leaves a balance that the ledger does not explain.
 */
import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Connection } from 'mysql2/promise';
import { rowsOf, type ServerProcess, spawnServer } from '../support/server.js';

const ACCOUNT_COUNT = 50;
const OPENING_BALANCE = 1000;
const CLIENT_COUNT = 8;
const DEADLOCK = 1213;
/** So small that most kills land in a flush or a compaction. */
const MEMTABLE_SIZE = '64K';

const SCHEMA = `
  CREATE DATABASE bank;
  CREATE TABLE bank.accounts (id INT PRIMARY KEY, balance BIGINT NOT NULL, KEY by_balance (balance));
  CREATE TABLE bank.ledger (
    id BIGINT AUTO_INCREMENT PRIMARY KEY, reference INT NOT NULL, payer INT NOT NULL, payee INT NOT NULL,
    amount INT NOT NULL, memo VARCHAR(200) NOT NULL,
    UNIQUE KEY by_reference (reference), KEY by_payer (payer), FOREIGN KEY (payer) REFERENCES accounts (id)
  )`;

const below = (limit: number) => Math.floor(Math.random() * limit);

export class Bank {
  /** Acknowledged to a client, or seen by an audit: either way it must never go missing. */
  readonly promised = new Set<number>();
  private nextReference = 1;

  async create(server: ServerProcess): Promise<void> {
    const connection = await server.connect({ multipleStatements: true });
    await connection.query(SCHEMA);
    const accounts = Array.from({ length: ACCOUNT_COUNT }, (_, id) => [id, OPENING_BALANCE]);
    await connection.query('INSERT INTO bank.accounts VALUES ?', [accounts]);
    await connection.end();
  }

  /** Kills the server at a random moment after its first acknowledgements. */
  async workUntilKilled(server: ServerProcess): Promise<void> {
    const connections = await Promise.all(
      Array.from({ length: CLIENT_COUNT }, () => server.connect({ database: 'bank' })),
    );
    await Promise.all(connections.map((connection) => this.transfer(connection)));
    const clients = connections.map(async (connection) => {
      try {
        for (;;) await this.transfer(connection);
      } catch (error) {
        const isAnswer = (error as { sqlState?: string }).sqlState !== undefined;
        if (isAnswer || !server.child.killed) throw error;
      }
    });
    await Promise.all([...clients, setTimeout(50 + below(700)).then(() => server.kill())]);
  }

  async audit(server: ServerProcess): Promise<void> {
    const connection = await server.connect({ database: 'bank' });
    const ledger = (await rowsOf(connection, 'SELECT reference, payer, payee, amount FROM ledger')) as number[][];
    const recorded = new Set(ledger.map(([reference]) => reference));
    assert.deepEqual(
      [...this.promised].filter((reference) => !recorded.has(reference)),
      [],
      'lost transfers',
    );
    for (const reference of recorded) this.promised.add(reference);

    const balances = Array.from({ length: ACCOUNT_COUNT }, () => OPENING_BALANCE);
    for (const [, payer, payee, amount] of ledger) {
      balances[payer] -= amount;
      balances[payee] += amount;
    }
    assert.deepEqual((await rowsOf(connection, 'SELECT balance FROM accounts ORDER BY id')).flat(), balances);

    await checkIndex(connection, 'accounts', 'balance');
    await checkIndex(connection, 'ledger', 'reference');
    await checkIndex(connection, 'ledger', 'payer');
    await connection.end();
  }

  /** False if it lost a deadlock. */
  async transfer(connection: Connection): Promise<boolean> {
    const [reference, payer, payee, amount] = [
      this.nextReference++,
      below(ACCOUNT_COUNT),
      below(ACCOUNT_COUNT),
      below(100),
    ];
    try {
      await connection.query('BEGIN');
      await connection.query('UPDATE accounts SET balance = balance - ? WHERE id = ?', [amount, payer]);
      await connection.query('UPDATE accounts SET balance = balance + ? WHERE id = ?', [amount, payee]);
      const entry = [reference, payer, payee, amount, `transfer ${reference} `.repeat(10)];
      await connection.query('INSERT INTO ledger (reference, payer, payee, amount, memo) VALUES (?)', [entry]);
      await connection.query('COMMIT');
      this.promised.add(reference);
      return true;
    } catch (error) {
      if ((error as { errno?: number }).errno !== DEADLOCK) throw error;
      return false;
    }
  }
}

async function checkIndex(connection: Connection, table: string, column: string): Promise<void> {
  const through = (index: string) =>
    `SELECT ${column}, id FROM ${table} FORCE INDEX (${index}) WHERE ${column} > -1000000000 ORDER BY ${column}, id`;
  const [plan] = await rowsOf(connection, `EXPLAIN ${through(`by_${column}`)}`);
  assert.match(plan.join(' '), new RegExp(`by_${column}`), 'the audit has to read the index');
  assert.deepEqual(await rowsOf(connection, through(`by_${column}`)), await rowsOf(connection, through('PRIMARY')));
}

/** Returns how many transfers have survived. Throws at the first audit that fails. */
export async function runBank(
  killCount: number,
  onAudit?: (kills: number, transfers: number) => void,
): Promise<number> {
  const dataDir = await mkdtemp(join(tmpdir(), 'neapdb-bank-'));
  const start = () => spawnServer({ data_dir: dataDir, unified_memtable_write_buffer_size: MEMTABLE_SIZE });
  const bank = new Bank();
  let server = await start();
  try {
    await bank.create(server);
    for (let kills = 1; kills <= killCount; kills++) {
      await bank.workUntilKilled(server);
      server = await start();
      await bank.audit(server);
      onAudit?.(kills, bank.promised.size);
    }
    return bank.promised.size;
  } finally {
    await server.close();
    await rm(dataDir, { recursive: true, force: true });
  }
}
