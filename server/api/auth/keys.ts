/** API keys. Only a key's hash is stored. Its scopes are SQL privileges, and it has those that its account has too. */
import { createHash, randomBytes } from 'node:crypto';
import { BlockList, isIP } from 'node:net';
import type { Grant } from '../../accounts/account.js';
import type { Instance } from '../../session/index.js';
import { expired, invalid, notFound, unauthenticated } from '../errors.js';
import { Records, type Stored } from '../store.js';
import { type Credential, newId, type Owner, ownerText } from './credential.js';

export const KEY_PREFIX = 'neap_';
const MAX_KEYS_OF_AN_ACCOUNT = 100;

/** UPDATE and DELETE need SELECT, to find their rows. */
export const SCOPES = {
  'datasets:read': ['SELECT', 'SHOW VIEW'],
  'datasets:write': ['SELECT', 'INSERT', 'UPDATE'],
  'datasets:delete': ['SELECT', 'DELETE'],
  'queries:execute': ['SELECT', 'SHOW VIEW'],
} as const;

export interface KeySettings {
  readonly name: string;
  readonly description?: string;
  readonly permissions: readonly (keyof typeof SCOPES)[];
  /** Each `database.table` or `database.*`. Absent for all. */
  readonly datasets?: readonly string[];
  readonly allowed_ips?: readonly string[];
  readonly expires_at?: string;
  readonly rate_limit?: number;
}

interface StoredKey extends Stored {
  readonly id: string;
  readonly owner: Owner;
  readonly settings: KeySettings;
  readonly createdAt: string;
  readonly hash: string;
  /** The secret from before a rotation. */
  readonly previous?: { readonly hash: string; readonly untilMs: number };
}

export class Keys {
  private readonly records: Records<StoredKey>;

  constructor(private readonly instance: Instance) {
    this.records = new Records(instance, 'key');
  }

  async create(owner: Owner, settings: KeySettings): Promise<object> {
    addressesOf(settings);
    grantsOf(settings);
    if ((await this.list(owner)).length >= MAX_KEYS_OF_AN_ACCOUNT)
      throw invalid(`An account has at most ${MAX_KEYS_OF_AN_ACCOUNT} keys`);
    const id = newId('key');
    const key = newSecret(id);
    return {
      ...shown(
        await this.records.update(id, () => ({
          id,
          owner,
          settings,
          createdAt: new Date().toISOString(),
          hash: hashOf(key),
        })),
      ),
      key,
    };
  }

  /** Without an owner, everyone's. */
  async list(owner: Owner | undefined): Promise<object[]> {
    return (await this.records.list()).filter((key) => isOwn(key, owner)).map(shown);
  }

  async rotate(owner: Owner, id: string, graceMs: number): Promise<object> {
    const key = newSecret(id);
    const untilMs = Date.now() + graceMs;
    await this.records.update(id, (old) => ({
      ...owned(old, owner),
      hash: hashOf(key),
      previous: { hash: old!.hash, untilMs },
    }));
    return { id, key, new_key: key, grace_period_ends: new Date(untilMs).toISOString() };
  }

  async revoke(owner: Owner | undefined, id: string): Promise<void> {
    await this.records.update(id, (old) => void owned(old, owner));
  }

  async check(secret: string, address: string): Promise<Credential> {
    const [id] = /key_[0-9a-f]+/.exec(secret) ?? [''];
    const key = await this.records.get(id);
    const hash = hashOf(secret);
    const isRight = key && (key.hash === hash || (key.previous?.hash === hash && Date.now() < key.previous.untilMs));
    const account = isRight ? this.instance.accounts.get(key.owner) : undefined;
    if (!key || !account || !isOwn(key, account))
      throw unauthenticated('The API key is not valid, or has been revoked');
    const { settings } = key;
    if (settings.expires_at && Date.parse(settings.expires_at) <= Date.now()) throw expired('The API key has expired');
    if (addressesOf(settings)?.check(address, familyOf(address)) === false)
      throw unauthenticated(`The API key may not be used from ${address}`);
    const { permissions, rate_limit: rateLimit } = settings;
    const mayWrite = permissions.includes('datasets:write') || permissions.includes('datasets:delete');
    return {
      account,
      key: { id, grants: grantsOf(settings), mayQuery: permissions.includes('queries:execute'), mayWrite, rateLimit },
    };
  }
}

function newSecret(id: string): string {
  return `${KEY_PREFIX}${id}_${randomBytes(32).toString('base64url')}`;
}

/** A secret of 256 random bits needs no slow hash. */
function hashOf(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

function isOwn(key: StoredKey, owner: Owner | undefined): boolean {
  return owner === undefined || ownerText(key.owner) === ownerText(owner);
}

function owned(key: StoredKey | undefined, owner: Owner | undefined): StoredKey {
  if (!key || !isOwn(key, owner)) throw notFound('There is no such key');
  return key;
}

function shown({ id, owner, settings, createdAt }: StoredKey): object {
  return { id, ...settings, user: owner.user, created_at: createdAt };
}

function grantsOf({ permissions, datasets }: KeySettings): Grant[] {
  const privileges = permissions.flatMap((scope) => SCOPES[scope]);
  if (!datasets) return [{ privileges }];
  return datasets.map((dataset) => {
    const [, database, name] = /^([^.]+)\.(.+)$/s.exec(dataset) ?? [];
    if (name === undefined) throw invalid(`A dataset is database.table or database.*, not '${dataset}'`);
    // A grant on a whole database takes a pattern.
    return name === '*'
      ? { database: database.replace(/[\\%_]/g, '\\$&'), privileges }
      : { database, object: { kind: 'table', name }, privileges };
  });
}

function addressesOf({ allowed_ips: ranges }: KeySettings): BlockList | undefined {
  if (!ranges) return undefined;
  const list = new BlockList();
  for (const range of ranges) {
    const [, address = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
    const mostBits = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address) || Number(bits) > mostBits)
      throw invalid(`'${range}' is no address, and no range such as 10.0.0.0/8`);
    list.addSubnet(address, Number(bits ?? mostBits), familyOf(address));
  }
  return list;
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}
