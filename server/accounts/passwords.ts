/** Passwords are kept only as hashes, in the form that each plugin's exchange needs. */
import { createHash, pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Plugin } from './account.js';

const SHA2_ROUNDS = 5000;
const HASH_FORMS: Record<Plugin, RegExp> = {
  mysql_native_password: /^\*[0-9A-F]{40}$/,
  caching_sha2_password: /^\$N\$[0-9a-f]{32}\$[0-9a-f]{64}$/,
};

export function isPlugin(name: string): name is Plugin {
  return Object.hasOwn(HASH_FORMS, name);
}

export function isHash(plugin: Plugin, hash: string): boolean {
  return hash === '' || HASH_FORMS[plugin].test(hash);
}

export function hashPassword(plugin: Plugin, password: string, salt = randomBytes(16).toString('hex')): string {
  if (password === '') return '';
  if (plugin === 'mysql_native_password') return `*${sha1(sha1(password)).toString('hex').toUpperCase()}`;
  return `$N$${salt}$${pbkdf2Sync(password, salt, SHA2_ROUNDS, 32, 'sha256').toString('hex')}`;
}

export function isPassword(plugin: Plugin, hash: string, password: string): boolean {
  const candidate = hashPassword(plugin, password, hash.split('$')[2]);
  return candidate.length === hash.length && timingSafeEqual(Buffer.from(candidate), Buffer.from(hash));
}

/** The answer is SHA1(password) XOR SHA1(challenge + stored), where what is stored is SHA1(SHA1(password)). */
export function provesNativePassword(answer: Buffer, challenge: Buffer, hash: string): boolean {
  const stored = Buffer.from(hash.slice(1), 'hex');
  if (answer.length !== stored.length) return false;
  if (hash === '') return true;
  const mask = sha1(Buffer.concat([challenge, stored]));
  return timingSafeEqual(sha1(answer.map((byte, index) => byte ^ mask[index])), stored);
}

function sha1(data: string | Uint8Array): Buffer {
  return createHash('sha1').update(data).digest();
}
