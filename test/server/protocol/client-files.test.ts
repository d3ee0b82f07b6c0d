import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Channel } from '../../../server/protocol/channel.js';
import { ClientFiles } from '../../../server/protocol/client-files.js';
import { run } from '../../../server/sql/task.js';
import { bytes, RawClient } from '../../support/raw-client.js';

test("a client's file comes in pieces, and what is left unread is dropped", async () => {
  const listener = createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const client = new RawClient((listener.address() as AddressInfo).port);
  const [socket] = await once(listener, 'connection');
  const channel = new Channel(socket, { received() {}, closed: () => listener.close() });
  onTestFinished(() => channel.close());

  const files = new ClientFiles(channel, { maxPacketBytes: 1024 });
  const first = run(files.request('rows.csv').read());
  expect(await client.read()).toEqual(bytes(0xfb, 'rows.csv'));
  ['one', 'two', '', 'next command'].forEach((piece, index) => client.send(bytes(piece), index + 1));
  expect(await first).toEqual(bytes('one'));
  await run(files.finish());
  expect((await run(channel.read(1024))).rest()).toEqual(bytes('next command'));
});
