/** A seed is one connection: a login and some commands, of which a few are mutated. */
import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { Capability, Command, FieldType } from '../../server/protocol/constants.js';
import { BASIC_CAPABILITIES, bytes, littleEndian, packet, RawClient } from '../support/raw-client.js';
import { type Dice, type Fuzzer, mutatedBytes } from './mutate.js';
import { WatchedServer } from './watched-server.js';

const FIRST_STATEMENT = littleEndian(1);
const ATTRIBUTES = bytes(4, 1, 'a', 1, 'b');
const PLUGINS = ['mysql_native_password', 'caching_sha2_password'];
/** A server may rightly wait for the rest of a packet. */
const PATIENCE_MS = 100;

const VALUES = [
  bytes(littleEndian(7), littleEndian(0)),
  bytes(4, '12.5'),
  bytes(11, littleEndian(2024, 2), 2, 29, 23, 59, 59, littleEndian(999_999)),
  bytes(12, 1, littleEndian(34), 22, 59, 59, littleEndian(1)),
  bytes(0xfc, littleEndian(300, 2), 'é'.repeat(150)),
  bytes(0),
];

function execute(dice: Dice): Buffer {
  const types = [0, 1].map(() => bytes(dice.pick(Object.values(FieldType)), dice.pick([0, 0x80])));
  const head = bytes(Command.execute, FIRST_STATEMENT, dice.below(2), littleEndian(1), dice.below(3));
  return bytes(head, ...(dice.oneIn(4) ? [0] : [1, ...types]), dice.pick(VALUES), dice.pick(VALUES));
}

const COMMANDS: ((dice: Dice) => Buffer)[] = [
  ...Array(6).fill(execute),
  () => bytes(Command.query, "SELECT 'é', 1.5; SELECT * FROM t"),
  () => bytes(Command.query, "LOAD DATA LOCAL INFILE 'rows' INTO TABLE t"),
  () => bytes(Command.initDatabase, 'fuzz'),
  () => bytes(Command.fieldList, 't\0%'),
  () => bytes(Command.fetch, FIRST_STATEMENT, littleEndian(1)),
  (dice) => bytes(Command.sendLongData, FIRST_STATEMENT, littleEndian(dice.below(3), 2), 'long'),
  (dice) =>
    bytes(
      Command.changeUser,
      'root\0',
      0,
      'fuzz\0',
      littleEndian(dice.below(310), 2),
      dice.pick(PLUGINS),
      0,
      ATTRIBUTES,
    ),
  (dice) => bytes(dice.below(0x21), FIRST_STATEMENT),
];

export async function fuzzPackets(): Promise<Fuzzer> {
  const watched = await WatchedServer.start();
  const setup = await watched.server.connect({ multipleStatements: true });
  await setup.query('CREATE DATABASE fuzz; CREATE TABLE fuzz.t (a INT); INSERT INTO fuzz.t VALUES (1), (2)');
  return {
    async attempt(dice) {
      const [login, commands] = conversation(dice);
      const client = new RawClient(watched.server.port);
      assert.equal((await client.read())?.[0], 10, 'the server greets');
      const timer = setTimeout(() => client.socket.destroy(), PATIENCE_MS);
      client.socket.write(login);
      const isLoggedIn = (await client.read())?.[0] === 0;
      client.socket.write(commands);
      while (await client.read());
      clearTimeout(timer);
      watched.check(bytes(login, commands).toString('hex'));
      return isLoggedIn;
    },
    close: () => watched.server.close(),
  };
}

function conversation(dice: Dice): [login: Buffer, commands: Buffer] {
  const sometimes = (odds: number, payload: Buffer) => (dice.oneIn(odds) ? mutatedBytes(dice, payload) : payload);
  const optional = dice.below(2 ** 25) & ~Capability.tls;
  const capabilities = BASIC_CAPABILITIES | Capability.connectWithDatabase | optional;
  const head = bytes(littleEndian(capabilities), littleEndian(0), dice.pick([8, 33, 63, 255]), Buffer.alloc(23));
  const login = sometimes(4, bytes(head, 'root\0', 0, 'fuzz\0', PLUGINS[dice.oneIn(8) ? 1 : 0], 0, ATTRIBUTES));
  const payloads = [
    bytes(
      Command.prepare,
      dice.pick(['SELECT ?, ? FROM t', 'SELECT a + ? FROM t LIMIT ?', 'SELECT CONCAT(?), CAST(? AS DATETIME)']),
    ),
    ...Array.from({ length: 8 }, () => sometimes(3, dice.pick(COMMANDS)(dice))),
    bytes(Command.quit),
  ];
  const framed = payloads.map((payload) =>
    capabilities & Capability.compress ? compressed(dice, packet(payload)) : packet(payload),
  );
  return [sometimes(20, packet(login, 1)), sometimes(5, Buffer.concat(framed))];
}

function compressed(dice: Dice, inner: Buffer): Buffer {
  const body = dice.oneIn(2) ? deflateSync(inner) : inner;
  return bytes(littleEndian(body.length, 3), 0, littleEndian(body === inner ? 0 : inner.length, 3), body);
}
