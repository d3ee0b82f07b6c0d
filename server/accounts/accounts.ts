/** All users and roles. They are records of the system family, so replicas have them too. */
import type { Database, Key } from '../../engine/index.js';
import { SystemRecords } from '../sql/catalog/records.js';
import type { Account } from '../sql/syntax/index.js';
import { type AccountRecord, isRoot, ROOT, sameAccount } from './account.js';
import { matchesHost, specificity } from './patterns.js';
import { EVERYTHING, Privileges } from './privileges.js';

export const ACCOUNTS_PREFIX = 'account/';

const FIRST_ROOT: AccountRecord = { ...ROOT, plugin: 'mysql_native_password', grants: [], roles: [], defaultRoles: [] };

function accountKey(account: Account): Key {
  const { user, host } = isRoot(account) ? ROOT : account;
  return Buffer.from(`${ACCOUNTS_PREFIX}${user}\0${host}`).toString('latin1');
}

/** The questions that can be asked of a set of accounts. */
class AccountImage {
  constructor(protected readonly records: Map<Key, AccountRecord>) {}

  get(account: Account): AccountRecord | undefined {
    const stored = this.records.get(accountKey(account));
    return isRoot(account) ? { ...(stored ?? FIRST_ROOT), grants: [EVERYTHING] } : stored;
  }

  all(): AccountRecord[] {
    const accounts = [ROOT, ...[...this.records.values()].filter((account) => !isRoot(account))];
    return accounts
      .flatMap((account) => this.get(account) ?? [])
      .sort((a, b) => (accountKey(a) < accountKey(b) ? -1 : 1));
  }

  /** The account that a client logs in as. */
  match(user: string, host: string): AccountRecord | undefined {
    if (user === ROOT.user) return this.get(ROOT);
    const matching = [...this.records.values()].filter(
      (account) => account.user === user && matchesHost(account.host, host),
    );
    return matching.sort((a, b) => specificity(b.host) - specificity(a.host))[0];
  }

  /** The roles, and all that they hold in turn. */
  withInherited(roles: readonly Account[]): AccountRecord[] {
    const found: AccountRecord[] = [];
    const waiting = [...roles];
    for (const role of waiting) {
      const record = this.get(role);
      if (!record || found.some((known) => sameAccount(known, record))) continue;
      found.push(record);
      waiting.push(...record.roles);
    }
    return found;
  }

  /** Only roles that the account still holds count. An account that has been dropped may do nothing. */
  privilegesOf(account: Account, activeRoles?: readonly Account[]): Privileges {
    const record = this.get(account);
    const wanted = activeRoles ?? record?.defaultRoles ?? [];
    const roles = record?.roles.filter((role) => wanted.some((active) => sameAccount(active, role))) ?? [];
    const holders = record ? [record, ...this.withInherited(roles)] : [];
    return new Privileges(
      account,
      holders.flatMap(({ grants }) => grants),
    );
  }
}

export class Accounts extends AccountImage {
  /** Changes whenever an account does. */
  version = 0;
  private readonly stored: SystemRecords;

  constructor(engine: Database) {
    super(new Map());
    this.stored = new SystemRecords(engine, ACCOUNTS_PREFIX, {
      clear: () => {
        this.records.clear();
        this.version++;
      },
      set: (key, record) => {
        if (record) this.records.set(key, record as AccountRecord);
        else this.records.delete(key);
        this.version++;
      },
    });
  }

  /** Call once the catalog is ready. Returns a promise if the accounts have to be read first. */
  ready(): Promise<void> | undefined {
    return this.stored.ready();
  }

  close(): void {
    this.stored.close();
  }

  draft(): AccountDraft {
    return new AccountDraft(new Map(this.records));
  }
}

/** The accounts as one statement would leave them. */
export class AccountDraft extends AccountImage {
  private readonly before = new Map(this.records);

  put(record: AccountRecord): void {
    this.records.set(accountKey(record), isRoot(record) ? { ...record, grants: [] } : record);
  }

  remove(account: Account): void {
    this.records.delete(accountKey(account));
  }

  /** The records that differ from what was there. One that is gone is `undefined`. */
  changes(): [Key, AccountRecord | undefined][] {
    const text = (records: Map<Key, AccountRecord>, key: Key) =>
      JSON.stringify(records.get(key) ?? (key === accountKey(ROOT) ? FIRST_ROOT : null));
    return [...new Set([...this.before.keys(), ...this.records.keys()])]
      .filter((key) => text(this.before, key) !== text(this.records, key))
      .map((key) => [key, this.records.get(key)]);
  }
}
