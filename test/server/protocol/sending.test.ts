import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { DirectSocket } from '../../../server/protocol/sending/direct-socket.js';
import { Sender } from '../../../server/protocol/sending/sender.js';
import { seededRandom } from '../../support/simulated-clock.js';

const sender = new Sender();

beforeAll(async () => {
  while (sender.queue({ writeRest() {} }, -1, Buffer.alloc(1), 1) === undefined) await setTimeout(10);
  sender.settle(0);
});

async function socketPair(): Promise<[served: DirectSocket, client: Socket]> {
  const server = createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = connect((server.address() as AddressInfo).port, '127.0.0.1');
  const [accepted] = (await once(server, 'connection')) as [Socket];
  const served = DirectSocket.takeOver(accepted) as DirectSocket;
  server.close();
  onTestFinished(() => [served, client].forEach((socket) => socket.destroy()));
  return [served, client];
}

function write(socket: DirectSocket, bytes: Buffer, by: Sender | undefined): void {
  const sent = socket.writeDirectly(bytes, bytes.length, by);
  if (sent < bytes.length) socket.write(bytes.subarray(sent));
}

test('replies arrive whole and in order, whoever sends them and however slowly a client reads', async () => {
  const random = seededRandom(1);
  const pairs = await Promise.all([socketPair(), socketPair(), socketPair()]);
  const [slow, ...quick] = pairs;
  const givenBack = vi.spyOn(slow[0], 'writeRest');
  const arriving = quick.map(([, client]) => buffer(client));
  const written = pairs.map((): Buffer[] => []);
  for (let number = 0; slow[0].writableLength < 1 << 20; number++) {
    const which = number % pairs.length;
    const bytes = Buffer.alloc(1 + Math.floor(random() * (which === 0 ? 16_000 : 20_000)), `${number} `);
    written[which].push(bytes);
    write(pairs[which][0], bytes, which === 0 || random() < 0.8 ? sender : undefined);
    if (number % 30 > 0) continue;
    slow[0].settle();
    await setImmediate();
  }
  for (const [served] of pairs) {
    served.settle();
    served.end();
  }
  const arrived = await Promise.all([buffer(slow[1]), ...arriving]);
  expect(arrived.map((bytes, which) => bytes.equals(Buffer.concat(written[which])))).toEqual([true, true, true]);
  expect(givenBack).toHaveBeenCalled();
});

test('a reply that is still queued when its socket closes reaches that client, and no later one', async () => {
  const [first, firstClient] = await socketPair();
  write(first, Buffer.from('private'), sender);
  first.destroy();
  const [second, secondClient] = await socketPair();
  write(second, Buffer.from('own'), sender);
  second.end();
  expect((await Promise.all([buffer(firstClient), buffer(secondClient)])).map(String)).toEqual(['private', 'own']);
});
