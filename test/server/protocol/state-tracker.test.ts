import { afterAll, expect, test } from 'vitest';
import { Capability, Status } from '../../../server/protocol/constants.js';
import { bytes, littleEndian, RawClient } from '../../support/raw-client.js';
import { startTestServer } from '../../support/server.js';

const server = await startTestServer({ sync_mode: 'none' });
afterAll(() => server.close());

const sized = (...parts) => bytes(bytes(...parts).length, ...parts);
const UNCHANGED = bytes(0, 0, 0, littleEndian(Status.autocommit, 2), 0, 0);
const changed = (...changes) =>
  bytes(0, 0, 0, littleEndian(Status.autocommit | Status.stateChanged, 2), 0, 0, sized(), sized(...changes));

test('a client that asks is told of its database and of the variables that it watches', async () => {
  const client = await RawClient.loggedIn(server.port, Capability.sessionTrack);
  expect(await client.query('USE mysql')).toEqual([changed(1, sized(sized('mysql')))]);
  expect(await client.query("SET time_zone = '+01:00'")).toEqual([
    changed(0, sized(sized('time_zone'), sized('+01:00'))),
  ]);
  expect(await client.query('SET foreign_key_checks = 0')).toEqual([UNCHANGED]);
  await client.query("SET session_track_schema = 0, session_track_system_variables = 'foreign_key_checks, unknown'");
  expect(await client.query('USE information_schema')).toEqual([UNCHANGED]);
  expect(await client.query('SET foreign_key_checks = 1')).toEqual([
    changed(0, sized(sized('foreign_key_checks'), sized('ON'))),
  ]);
});

test('another client is not', async () => {
  const client = await RawClient.loggedIn(server.port);
  expect(await client.query('USE mysql')).toEqual([UNCHANGED]);
});

test('mysql2 reads the text that ends an OK packet', async () => {
  const connection = await server.connect();
  const [result] = await connection.query("PREPARE nothing FROM 'DO 1'");
  expect(result).toMatchObject({ info: 'Statement prepared' });
});
