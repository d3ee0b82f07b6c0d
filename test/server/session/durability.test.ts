import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemDisk } from '../../../engine/index.js';
import { rowsOf, startTestServer } from '../../support/server.js';

test('nobody hears of a commit until it is durable', async () => {
  let gate = Promise.resolve();
  const waitingSyncs = vi.fn();
  const open = systemDisk.open.bind(systemDisk);
  const spy = vi.spyOn(systemDisk, 'open').mockImplementation((...args) => {
    const file = open(...args);
    const sync = file.sync.bind(file);
    file.sync = async () => {
      waitingSyncs();
      await gate;
      return sync();
    };
    return file;
  });
  onTestFinished(() => spy.mockRestore());
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const connect = () => server.connect({ multipleStatements: true });
  const [writer, rowReader, emptyReader, duplicator, streamer, plainReader] = await Promise.all(
    Array.from({ length: 6 }, connect),
  );
  await writer.query('CREATE DATABASE d; CREATE TABLE d.t (id INT PRIMARY KEY); INSERT INTO d.t VALUES (1), (2), (3)');
  await Promise.all([rowReader, emptyReader, duplicator, streamer].map((connection) => connection.query('BEGIN')));

  let openGate!: () => void;
  gate = new Promise((resolve) => (openGate = resolve));
  onTestFinished(() => openGate());
  waitingSyncs.mockClear();
  const commit = writer.query('UPDATE d.t SET id = id + 10').then(() => 'ok');
  await expect.poll(() => waitingSyncs.mock.calls.length, { timeout: 60_000 }).toBeGreaterThan(0);
  // A row this large is sent before its statement ends.
  const stream = streamer.connection.query("SELECT id, REPEAT('x', 1000000) FROM d.t WHERE id = 12 FOR UPDATE");
  const answers = [
    commit,
    rowsOf(rowReader, 'SELECT id FROM d.t WHERE id = 11 FOR UPDATE'),
    rowsOf(emptyReader, 'SELECT id FROM d.t WHERE id = 2 FOR UPDATE'),
    duplicator.query('INSERT INTO d.t VALUES (13)').catch((error) => error.errno),
    once(stream, 'result').then(([row]) => row.id),
  ];
  expect(await rowsOf(plainReader, 'SELECT MAX(id) FROM d.t')).toEqual([[3]]);
  expect(await Promise.race([...answers, setTimeout(100, 'silence')])).toBe('silence');
  openGate();
  expect(await Promise.all(answers)).toEqual(['ok', [[11]], [], 1062, 12]);
});
