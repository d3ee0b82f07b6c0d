import { expect, onTestFinished, test } from 'vitest';
import { rowsOf, startTestServer } from '../../support/server.js';

test('an endless loop lets other connections in, and no handler keeps it alive against KILL', async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const [spinner, other] = [await server.connect({ multipleStatements: true }), await server.connect()];
  await spinner.query(`CREATE DATABASE d; CREATE TABLE d.started (id INT);
    CREATE PROCEDURE d.spin() BEGIN
      DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END;
      INSERT INTO started VALUES (1);
      LOOP SET @turns = 1; END LOOP;
    END`);
  const outcome = spinner.query('CALL d.spin()').catch((error) => error);
  while ((await rowsOf(other, 'SELECT * FROM d.started')).length === 0);
  await other.query(`KILL QUERY ${spinner.threadId}`);
  expect(await outcome).toMatchObject({ errno: 1317 });
});
