import { expect, onTestFinished, test } from 'vitest';
import { startMariaDb } from '../../support/mariadb.js';
import { startTestServer } from '../../support/server.js';
import { runRounds } from './round.js';

test('generated statements agree with MariaDB, with and without indexes, as text and prepared', async () => {
  const mariadb = await startMariaDb(['--innodb-flush-log-at-trx-commit=0']);
  onTestFinished(() => mariadb.close());
  const server = await startTestServer();
  onTestFinished(() => server.close());

  const seeds = [1, 2, 3, 4, 5, 6, 7, 8];
  const { statements, errors, failures } = await runRounds({ mariadb: mariadb.port, neapdb: server.port }, seeds);
  expect(failures).toEqual([]);
  // A generator that wrote only nonsense would agree too.
  expect(errors / statements).toBeLessThan(0.1);
});
