/** The packets of logging in. */
import { randomBytes } from 'node:crypto';
import type { SecureContext } from 'node:tls';
import { SERVER_VERSION } from '../options/variables.js';
import { badHandshake } from '../sql/errors/connection.js';
import type { Task } from '../sql/task.js';
import { collationById, collationOf, decodeStatement, DEFAULT_COLLATION, type Collation } from '../sql/values/index.js';
import type { Channel } from './channel.js';
import { Capability, Status } from './constants.js';
import type { PacketWriter } from './packet-writer.js';
import type { Payload } from './payload.js';

const PROTOCOL_VERSION = 10;
const PLUGIN = 'mysql_native_password';
const CHALLENGE_BYTES = 20;
/** In a greeting: the version's terminator, the connection id, half the challenge, some capabilities and the collation. */
const VERSION_END_TO_STATUS_BYTES = 1 + 4 + 9 + 2 + 1;
const ALL_CAPABILITIES = Object.values(Capability).reduce((all, capability) => all | capability, 0);
/** Room for the 64 KiB of attributes that a client may send. */
export const MAX_LOGIN_PACKET_BYTES = 128 * 1024;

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

/** TLS is offered if there is a certificate. A server that takes no writes says so, for the nodes that probe it. */
export function* greet(
  channel: Channel,
  connectionId: number,
  challenge: Buffer,
  certificate: SecureContext | undefined,
  takesWrites: boolean,
): Task<LoginRequest> {
  const offered = certificate ? ALL_CAPABILITIES : ALL_CAPABILITIES & ~Capability.tls;
  const status = Status.autocommit | (takesWrites ? 0 : Status.inReadOnlyTransaction);
  writeGreeting(channel.writer, connectionId, challenge, offered, status);
  let payload = yield* channel.read(MAX_LOGIN_PACKET_BYTES);
  const wantsTls = payload.remainingBytes >= 2 && (payload.buffer.readUInt16LE(payload.offset) & Capability.tls) !== 0;
  if (wantsTls && certificate) {
    channel.startTls(certificate);
    payload = yield* channel.read(MAX_LOGIN_PACKET_BYTES);
  }
  try {
    return readHandshakeResponse(payload, offered);
  } catch {
    throw badHandshake();
  }
}

function writeGreeting(
  writer: PacketWriter,
  connectionId: number,
  challenge: Buffer,
  capabilities: number,
  status: number,
): void {
  const [lowCapabilities, highCapabilities] = [capabilities & 0xffff, capabilities >>> 16];
  const collationId = collationOf(DEFAULT_COLLATION).id;
  writer.begin().uint8(PROTOCOL_VERSION).byteString(`${SERVER_VERSION}\0`).uint32(connectionId);
  writer.bytes(challenge.subarray(0, 8)).zeros(1);
  writer.uint16(lowCapabilities).uint8(collationId).uint16(status).uint16(highCapabilities);
  writer.uint8(CHALLENGE_BYTES + 1).zeros(10);
  writer.bytes(challenge.subarray(8)).zeros(1).byteString(`${PLUGIN}\0`).end();
}

export function isReadOnlyGreeting(payload: Buffer): boolean {
  if (payload[0] !== PROTOCOL_VERSION) return false;
  return (payload.readUInt16LE(payload.indexOf(0) + VERSION_END_TO_STATUS_BYTES) & Status.inReadOnlyTransaction) !== 0;
}

function readHandshakeResponse(payload: Payload, offered: number): LoginRequest {
  const capabilities = payload.uint32() & offered;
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
