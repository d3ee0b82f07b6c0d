/** The controller's account. The primary creates it as it starts, and it reaches the replicas like any other. */
import type { ResultSink } from '../sql/context.js';
import { run } from '../sql/task.js';
import { type Instance, Session } from '../session/index.js';

export const FAILOVER_USER = 'failover';

const NO_ROWS: ResultSink = { begin() {}, write: () => undefined, end() {} };

/** An account that exists is left as it is, so a password that ALTER USER has set outlasts a restart. */
export async function ensureFailoverAccount(instance: Instance, password: string): Promise<void> {
  const account = instance.accounts.match('root', 'localhost');
  if (!account || !instance.engine.writable) return;
  const client = { id: 0, user: 'root', host: 'localhost', account, countsFoundRows: false, disconnect() {} };
  const session = new Session(instance, client);
  try {
    for (const sql of [
      "SET sql_mode = 'NO_BACKSLASH_ESCAPES'",
      `CREATE USER IF NOT EXISTS ${FAILOVER_USER} IDENTIFIED BY '${password.replaceAll("'", "''")}'`,
      `GRANT SYSTEM_VARIABLES_ADMIN ON *.* TO ${FAILOVER_USER}`,
    ]) {
      await run(session.execute(session.parse(sql), NO_ROWS));
    }
    // Where commits are acknowledged from the local disk, the replicas must still know the account before a failover.
    await instance.engine.syncWal();
  } finally {
    session.close();
  }
}
