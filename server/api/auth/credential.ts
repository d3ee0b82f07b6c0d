import { randomBytes } from 'node:crypto';
import type { AccountRecord, Grant } from '../../accounts/account.js';
import type { Account } from '../../sql/syntax/index.js';

/** An account, as distinct from any later one of the same name. */
export interface Owner extends Account {
  readonly id?: string;
}

export function ownerOf({ user, host, id }: AccountRecord): Owner {
  return { user, host, id };
}

export function ownerText({ user, host, id = '' }: Owner): string {
  return `${user}\0${host}\0${id}\0`;
}

/** What a request has proved. */
export interface Credential {
  readonly account: AccountRecord;
  /** The login that a token comes from. */
  readonly loginId?: string;
  /** Present for an API key, which can do less than its account. */
  readonly key?: {
    readonly id: string;
    readonly grants: readonly Grant[];
    readonly mayQuery: boolean;
    readonly mayWrite: boolean;
    readonly rateLimit: number | undefined;
  };
}

export function newId(prefix: string): string {
  return `${prefix}_${randomBytes(12).toString('hex')}`;
}
