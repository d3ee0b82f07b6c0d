/** The privileges that exist, and those that an account holds. */
import {
  databaseAccessDenied,
  privilegeNeeded,
  routineAccessDenied,
  tableAccessDenied,
} from '../sql/errors/accounts.js';
import type { Account } from '../sql/syntax/index.js';
import { accountText, type Grant } from './account.js';
import { matchesPattern } from './patterns.js';

/** To describe a database or a table, any privilege on it will do. */
export const ANY_PRIVILEGE = 'ANY';
export const GRANT_OPTION = 'GRANT OPTION';

const ON_TABLES = [
  'SELECT',
  'INSERT',
  'UPDATE',
  'DELETE',
  'CREATE',
  'DROP',
  'REFERENCES',
  'INDEX',
  'ALTER',
  'CREATE VIEW',
  'SHOW VIEW',
  'TRIGGER',
];
const ON_ROUTINES = ['EXECUTE', 'ALTER ROUTINE'];
const ON_DATABASES = [
  ...ON_TABLES,
  ...ON_ROUTINES,
  'CREATE TEMPORARY TABLES',
  'LOCK TABLES',
  'CREATE ROUTINE',
  'EVENT',
];
const ON_THE_SERVER = [
  ...ON_DATABASES,
  ...['RELOAD', 'SHUTDOWN', 'PROCESS', 'FILE', 'SHOW DATABASES', 'SUPER', 'REPLICATION SLAVE', 'REPLICATION CLIENT'],
  ...['CREATE USER', 'CREATE TABLESPACE', 'CREATE ROLE', 'DROP ROLE'],
  ...['CONNECTION_ADMIN', 'ROLE_ADMIN', 'SET_ANY_DEFINER', 'SHOW_ROUTINE', 'SYSTEM_VARIABLES_ADMIN'],
];

/** The broader privilege that includes a narrow one. */
const INCLUDED_IN: Readonly<Record<string, string | undefined>> = {
  CONNECTION_ADMIN: 'SUPER',
  ROLE_ADMIN: 'SUPER',
  SET_ANY_DEFINER: 'SUPER',
  SYSTEM_VARIABLES_ADMIN: 'SUPER',
  'REPLICATION CLIENT': 'SYSTEM_VARIABLES_ADMIN',
  'CREATE ROLE': 'CREATE USER',
  'DROP ROLE': 'CREATE USER',
};

/** What ALL means at a level. */
export function privilegesAt({ database, object }: Omit<Grant, 'privileges'>): readonly string[] {
  if (object) return object.kind === 'table' ? ON_TABLES : ON_ROUTINES;
  return database === undefined ? ON_THE_SERVER : ON_DATABASES;
}

export const EVERYTHING: Grant = { privileges: [...ON_THE_SERVER, GRANT_OPTION] };

export class Privileges {
  /** It holds every privilege on the server, so nothing needs checking. */
  readonly isUnlimited: boolean;

  constructor(
    private readonly account: Account,
    /** Its own, and its active roles'. */
    readonly grants: readonly Grant[],
    private readonly limit?: Privileges,
  ) {
    this.isUnlimited = EVERYTHING.privileges.every((privilege) => this.has(privilege));
  }

  /** Those of them that `limit` has too. */
  within(limit: readonly Grant[] | undefined): Privileges {
    return limit ? new Privileges(this.account, this.grants, new Privileges(this.account, limit)) : this;
  }

  /** `name` is a table's, or comes from `routineObject`. */
  has(privilege: string, database?: string, name?: string): boolean {
    if (privilege === ANY_PRIVILEGE) return database === undefined || this.maySee(database, name);
    if (this.limit?.has(privilege, database, name) === false) return false;
    const broader = INCLUDED_IN[privilege];
    if (broader && this.has(broader)) return true;
    return this.grants.some((grant) => grant.privileges.includes(privilege) && covers(grant, database, name));
  }

  maySee(database: string, table?: string): boolean {
    if (this.limit?.maySee(database, table) === false) return false;
    if (table === undefined && this.has('SHOW DATABASES')) return true;
    const relevant = table === undefined ? ON_DATABASES : ON_TABLES;
    const reaches = (grant: Grant) =>
      covers(grant, database, table) || (table === undefined && grant.database === database);
    return this.grants.some((grant) => reaches(grant) && grant.privileges.some((name) => relevant.includes(name)));
  }

  /** Throws the error that MySQL gives for that level. */
  require(privilege: string, database?: string, name?: string): void {
    if (this.isUnlimited || this.has(privilege, database, name)) return;
    const account = accountText(this.account);
    if (database === undefined) throw privilegeNeeded([INCLUDED_IN[privilege], privilege].filter(Boolean).join(' or '));
    if (name === undefined) throw databaseAccessDenied(account, database);
    if (ON_ROUTINES.includes(privilege)) {
      throw routineAccessDenied(privilege.toLowerCase(), account, `${database}.${name.slice(name.indexOf('\0') + 1)}`);
    }
    throw tableAccessDenied(privilege === ANY_PRIVILEGE ? 'SELECT' : privilege.replace(' OPTION', ''), account, name);
  }
}

/** How a routine is named where a table's name may stand. No table's name holds a NUL. */
export function routineObject(kind: 'procedure' | 'function', name: string): string {
  return `${kind}\0${name.toLowerCase()}`;
}

export function objectName({ object }: Omit<Grant, 'privileges'>): string | undefined {
  return object && (object.kind === 'table' ? object.name : routineObject(object.kind, object.name));
}

function covers(grant: Grant, database: string | undefined, name: string | undefined): boolean {
  if (grant.database === undefined) return true;
  if (database === undefined) return false;
  return grant.object
    ? grant.database === database && objectName(grant) === name
    : matchesPattern(grant.database, database);
}
