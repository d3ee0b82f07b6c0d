/** The exchanges by which a client proves that it knows a password. */
import { constants, createHash, generateKeyPair, privateDecrypt, timingSafeEqual, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import type { Plugin } from '../accounts/account.js';
import { isPassword, provesNativePassword } from '../accounts/passwords.js';
import { RecentMap, type Proof } from '../session/index.js';
import { sqlError } from '../sql/errors/define.js';
import { awaited, type Task } from '../sql/task.js';
import type { Channel } from './channel.js';
import { Capability, Reply } from './constants.js';
import { MAX_LOGIN_PACKET_BYTES, type LoginRequest } from './handshake.js';

const Sha2Step = { publicKeyWanted: 2, fastPathPassed: 3, fullPathNeeded: 4 } as const;
const RSA_BITS = 2048;

const cannotSwitch = sqlError(
  1251,
  '08004',
  () => 'Client does not support authentication protocol requested by server; consider upgrading MySQL client',
);

export interface Exchange {
  readonly channel: Channel;
  readonly request: LoginRequest;
  readonly challenge: Buffer;
  /** Whether nobody else can read the connection, so that a password may be sent as it is. */
  readonly isPrivate: boolean;
}

export class Authenticator {
  /** SHA256(SHA256(password)) by the stored hash, for those who have passed the full path. It is never written down. */
  private readonly digests = new RecentMap<Buffer>();
  private keys: Promise<{ publicKey: KeyObject; privateKey: KeyObject }> | undefined;

  *prove(exchange: Exchange, plugin: Plugin, hash: string): Task<Proof> {
    const answer = yield* answerBy(plugin, hash, exchange);
    const isEmpty = answer.length === 0 || (answer.length === 1 && answer[0] === 0);
    if (isEmpty || hash === '') return { isRight: isEmpty && hash === '', usedPassword: !isEmpty };
    const isRight =
      plugin === 'mysql_native_password'
        ? provesNativePassword(answer, exchange.challenge, hash)
        : yield* this.proveBySha2(exchange, answer, hash);
    return { isRight, usedPassword: true };
  }

  /** The fast path's answer is SHA256(password) XOR SHA256(digest + challenge). */
  private *proveBySha2(exchange: Exchange, answer: Buffer, hash: string): Task<boolean> {
    const { channel, challenge } = exchange;
    const digest = this.digests.get(hash);
    if (digest && timingSafeEqual(sha256(xor(answer, sha256(Buffer.concat([digest, challenge])))), digest)) {
      channel.writer.begin().uint8(Reply.moreAuthData).uint8(Sha2Step.fastPathPassed).end();
      return true;
    }
    channel.writer.begin().uint8(Reply.moreAuthData).uint8(Sha2Step.fullPathNeeded).end();
    const password = (yield* this.receivePassword(exchange)).toString().replace(/\0$/, '');
    if (!isPassword('caching_sha2_password', hash, password)) return false;
    this.digests.set(hash, sha256(sha256(password)));
    return true;
  }

  private *receivePassword({ channel, challenge, isPrivate }: Exchange): Task<Buffer> {
    const first = yield* receive(channel);
    const wantsKey = first.length === 1 && first[0] === Sha2Step.publicKeyWanted;
    if (isPrivate && !wantsKey) return first;
    const { publicKey, privateKey } = yield* awaited(
      (this.keys ??= promisify(generateKeyPair)('rsa', { modulusLength: RSA_BITS })),
    );
    if (wantsKey)
      channel.writer
        .begin()
        .uint8(Reply.moreAuthData)
        .bytes(Buffer.from(publicKey.export({ type: 'spki', format: 'pem' })))
        .end();
    const encrypted = wantsKey ? yield* receive(channel) : first;
    try {
      return xor(privateDecrypt({ key: privateKey, padding: constants.RSA_PKCS1_OAEP_PADDING }, encrypted), challenge);
    } catch {
      // What cannot be decrypted is a wrong password like any other.
      return Buffer.alloc(0);
    }
  }
}

/**
 * A client that began with another plugin is asked to switch. So is one that may be waiting for a challenge: the C
 * libraries give the greeting's only to the plugin that it names, and otherwise, as at a change of user, answer nothing.
 */
function* answerBy(plugin: Plugin, hash: string, { channel, request, challenge }: Exchange): Task<Buffer> {
  const canSwitch = (request.capabilities & Capability.pluginAuth) !== 0;
  const mayBeWaiting = canSwitch && request.answer.length === 0 && (hash !== '' || plugin !== 'mysql_native_password');
  if (request.plugin === plugin && !mayBeWaiting) return request.answer;
  if (!canSwitch) throw cannotSwitch();
  channel.writer.begin().uint8(Reply.authSwitch).byteString(`${plugin}\0`).bytes(challenge).zeros(1).end();
  return yield* receive(channel);
}

function* receive(channel: Channel): Task<Buffer> {
  return (yield* channel.read(MAX_LOGIN_PACKET_BYTES)).rest();
}

/** The mask repeats if it is the shorter. */
function xor(bytes: Buffer, mask: Buffer): Buffer {
  return Buffer.from(bytes.map((byte, index) => byte ^ mask[index % mask.length]));
}

function sha256(data: string | Buffer): Buffer {
  return createHash('sha256').update(data).digest();
}
