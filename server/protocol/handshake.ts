/** The packets of logging in. */
import { randomBytes } from 'node:crypto';
import { SERVER_VERSION } from '../options/variables.js';
import { badHandshake } from '../sql/errors/connection.js';
import type { Task } from '../sql/task.js';
import { collationById, collationOf, decodeStatement, DEFAULT_COLLATION, type Collation } from '../sql/values/index.js';
import type { Channel } from './channel.js';
import { Capability, Reply, Status } from './constants.js';
import type { Payload } from './payload.js';

const PROTOCOL_VERSION = 10;
const PLUGIN = 'mysql_native_password';
const CHALLENGE_BYTES = 20;
const SERVER_CAPABILITIES = Object.values(Capability).reduce((all, capability) => all | capability, 0);
/** Room for the 64 KiB of attributes that a client may send. */
const MAX_LOGIN_PACKET_BYTES = 128 * 1024;

export interface LoginRequest {
  /** Those that both sides have. */
  readonly capabilities: number;
  readonly user: string;
  readonly database: string | undefined;
  /** Absent if the client names one that we do not have. */
  readonly collation: Collation | undefined;
  readonly plugin: string;
  readonly answer: Buffer;
}

/** Printable, because some clients take it for a C string. */
export function newChallenge(): Buffer {
  return Buffer.from(randomBytes(CHALLENGE_BYTES).toString('base64').slice(0, CHALLENGE_BYTES));
}

export function* greet(channel: Channel, connectionId: number, challenge: Buffer): Task<LoginRequest> {
  const writer = channel.writer.begin().uint8(PROTOCOL_VERSION).byteString(`${SERVER_VERSION}\0`).uint32(connectionId);
  writer.bytes(challenge.subarray(0, 8)).zeros(1).uint16(SERVER_CAPABILITIES);
  writer
    .uint8(collationOf(DEFAULT_COLLATION).id)
    .uint16(Status.autocommit)
    .uint16(SERVER_CAPABILITIES >>> 16);
  writer
    .uint8(CHALLENGE_BYTES + 1)
    .zeros(10)
    .bytes(challenge.subarray(8))
    .zeros(1)
    .byteString(`${PLUGIN}\0`)
    .end();
  const payload = yield* channel.read(MAX_LOGIN_PACKET_BYTES);
  try {
    return readHandshakeResponse(payload);
  } catch {
    throw badHandshake();
  }
}

function readHandshakeResponse(payload: Payload): LoginRequest {
  const capabilities = payload.uint32() & SERVER_CAPABILITIES;
  if (!(capabilities & Capability.protocol41)) throw badHandshake();
  payload.uint32(); // The largest packet that the client takes.
  const collation = collationById(payload.uint8());
  payload.take(23);
  const user = payload.terminated();
  const answer = payload.bytes(capabilities & Capability.longAuthData ? payload.length() : payload.uint8());
  const database = capabilities & Capability.connectWithDatabase ? payload.terminated() : undefined;
  return requestOf(payload, { capabilities, collation, answer }, user, database);
}

export function readChangeUser(payload: Payload, capabilities: number): LoginRequest {
  const user = payload.terminated();
  const answer = payload.bytes(payload.uint8());
  const database = payload.terminated();
  const collation = payload.remainingBytes > 0 ? collationById(payload.uint16()) : undefined;
  return requestOf(payload, { capabilities, collation, answer }, user, database);
}

/** The client's answer to the challenge by our plugin. If it began with another, it is asked to switch. */
export function* nativeAnswer(channel: Channel, request: LoginRequest, challenge: Buffer): Task<Buffer> {
  if (request.plugin === PLUGIN) return request.answer;
  channel.writer.begin().uint8(Reply.authSwitch).byteString(`${PLUGIN}\0`).bytes(challenge).zeros(1).end();
  const payload = yield* channel.read(MAX_LOGIN_PACKET_BYTES);
  return payload.bytes(payload.remainingBytes);
}

/** Reads the plugin's name, with which both kinds of request go on. */
function requestOf(
  payload: Payload,
  known: Pick<LoginRequest, 'capabilities' | 'collation' | 'answer'>,
  user: Buffer,
  database: Buffer | undefined,
): LoginRequest {
  const decode = (bytes: Buffer) => decodeStatement(bytes, known.collation?.charset.name ?? 'utf8mb4');
  const plugin = known.capabilities & Capability.pluginAuth ? payload.terminated().toString('latin1') : '';
  return {
    ...known,
    user: decode(user),
    database: database?.length ? decode(database) : undefined,
    plugin: plugin || PLUGIN,
  };
}
