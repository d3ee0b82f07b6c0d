/** Accounts and their privileges: SHOW GRANTS, SHOW CREATE USER, and the tables that list them. */
import { type AccountRecord, accountText, type Grant, sameAccount, sameLevel } from '../accounts/account.js';
import { EVERYTHING, GRANT_OPTION, privilegesAt } from '../accounts/privileges.js';
import { selectRoles } from '../accounts/roles.js';
import { sessionOf } from '../session/statements/command.js';
import type { Frame, SystemTable } from '../sql/context.js';
import { noSuchGrant } from '../sql/errors/accounts.js';
import { type Account, quoteName, quoteString, words } from '../sql/syntax/index.js';
import {
  count,
  exactName,
  type Listing,
  listingOf,
  type Shape,
  text,
  word,
  words as emptyColumns,
  yesOrNo,
} from './shape.js';

function quoted({ user, host }: Account): string {
  return `${quoteName(user)}@${quoteName(host)}`;
}

/** Others' accounts are for those who may read the database `mysql`. */
function readable(account: Account | undefined, frame: Frame): AccountRecord {
  const { identity, instance } = sessionOf(frame);
  const wanted = account ?? identity.current;
  if (!sameAccount(wanted, identity.current)) identity.privileges.require('SELECT', 'mysql');
  const record = instance.accounts.get(wanted);
  if (!record) throw noSuchGrant(wanted.user, wanted.host);
  return record;
}

function levelText({ database, object }: Omit<Grant, 'privileges'>): string {
  if (database === undefined) return '*.*';
  const kind = object && object.kind !== 'table' && object.kind.toUpperCase();
  return words(kind, `${quoteName(database)}.${object ? quoteName(object.name) : '*'}`);
}

function grantLines(record: AccountRecord, grants: readonly Grant[]): string[] {
  const levels = [{ privileges: [] }, ...grants].filter(
    (grant, index, all) => all.findIndex((other) => sameLevel(grant, other)) === index,
  );
  const privilegeLines = levels.map((level) => {
    const isHeld = (name: string) => grants.some((grant) => sameLevel(grant, level) && grant.privileges.includes(name));
    const names = privilegesAt(level).filter(isHeld);
    const list = names.length === privilegesAt(level).length ? 'ALL PRIVILEGES' : names.join(', ') || 'USAGE';
    return words(
      `GRANT ${list} ON ${levelText(level)} TO ${quoted(record)}`,
      isHeld(GRANT_OPTION) && 'WITH GRANT OPTION',
    );
  });
  const roleLines = [false, true].flatMap((admin) => {
    const roles = record.roles.filter((role) => role.admin === admin);
    return roles.length === 0
      ? []
      : words(`GRANT ${roles.map(quoted).join()} TO ${quoted(record)}`, admin && 'WITH ADMIN OPTION');
  });
  return [...privilegeLines, ...roleLines];
}

export function showGrants(account: Account | undefined, using: readonly Account[], current: Account): Listing {
  const { user, host } = account ?? current;
  return listingOf({ [`Grants for ${user}@${host}`]: text((line: string) => line) }, (frame) => {
    const { identity, instance } = sessionOf(frame);
    const record = readable(account, frame);
    const roles =
      account || using.length > 0 ? selectRoles({ kind: 'list', roles: using }, record) : identity.activeRoles;
    return grantLines(record, instance.accounts.privilegesOf(record, roles).grants);
  });
}

export function showCreateUser(account: Account | undefined, current: Account): Listing {
  const statement = (record: AccountRecord, frame: Frame) => {
    const { plugin, hash, defaultRoles, requireTls, maxConnections, locked, comment } = record;
    const shownHash = sessionOf(frame).privileges.has('SELECT', 'mysql') ? hash : '<secret>';
    return words(
      `CREATE USER ${quoted(record)} IDENTIFIED WITH '${plugin}'`,
      hash && shownHash && `AS ${quoteString(shownHash)}`,
      defaultRoles.length > 0 && `DEFAULT ROLE ${defaultRoles.map(quoted).join()}`,
      `REQUIRE ${requireTls ? 'SSL' : 'NONE'}`,
      maxConnections !== undefined && `WITH MAX_USER_CONNECTIONS ${maxConnections}`,
      `ACCOUNT ${locked ? 'LOCK' : 'UNLOCK'}`,
      comment && `COMMENT ${quoteString(comment)}`,
    );
  };
  const { user, host } = account ?? current;
  return listingOf({ [`CREATE USER for ${user}@${host}`]: text(statement) }, (frame) => [readable(account, frame)]);
}

export function showPrivileges(): Listing {
  const context = (name: string) => (privilegesAt({ database: '' }).includes(name) ? 'Databases' : 'Server Admin');
  return listingOf(
    { Privilege: word((name: string) => name), Context: word(context), Comment: word('') },
    () => EVERYTHING.privileges,
  );
}

interface Held {
  readonly account: Account;
  readonly grant: Grant;
  readonly privilege: string;
}

function heldAt(isAtLevel: (grant: Grant) => boolean, level: Shape<Held>): Listing {
  const shape: Shape<Held> = {
    GRANTEE: word(({ account }) => accountText(account)),
    TABLE_CATALOG: word('def'),
    ...level,
    PRIVILEGE_TYPE: word(({ privilege }) => privilege),
    IS_GRANTABLE: yesOrNo(({ grant }) => grant.privileges.includes(GRANT_OPTION)),
  };
  return listingOf(shape, (frame) => {
    const { identity, instance, privileges } = sessionOf(frame);
    return instance.accounts
      .all()
      .filter((account) => sameAccount(account, identity.current) || privileges.has('SELECT', 'mysql'))
      .flatMap((account) => account.grants.filter(isAtLevel).map((grant) => ({ account, grant })))
      .flatMap((held) => held.grant.privileges.map((privilege) => ({ ...held, privilege })))
      .filter(({ privilege }) => privilege !== GRANT_OPTION);
  });
}

const TABLE_SCHEMA = exactName(({ grant }: Held) => grant.database);
const TABLE_NAME = exactName(({ grant }: Held) => grant.object?.name);

export const GRANT_TABLES: Record<string, Listing> = {
  USER_PRIVILEGES: heldAt(({ database }) => database === undefined, {}),
  SCHEMA_PRIVILEGES: heldAt(({ database, object }) => database !== undefined && !object, { TABLE_SCHEMA }),
  TABLE_PRIVILEGES: heldAt(({ object }) => object?.kind === 'table', { TABLE_SCHEMA, TABLE_NAME }),
  COLUMN_PRIVILEGES: heldAt(() => false, emptyColumns('TABLE_SCHEMA TABLE_NAME COLUMN_NAME')),
};

const USER: Shape<AccountRecord> = {
  Host: word(({ host }) => host),
  User: exactName(({ user }) => user),
  ssl_type: word(({ requireTls }) => (requireTls ? 'ANY' : '')),
  max_user_connections: count(({ maxConnections }) => maxConnections ?? 0),
  plugin: word(({ plugin }) => plugin),
  authentication_string: text(({ hash }) => hash),
  account_locked: word(({ locked }) => (locked ? 'Y' : 'N')),
};

export const MYSQL_USER: SystemTable = {
  ...listingOf(USER, (frame) => {
    const { instance, privileges } = sessionOf(frame);
    // To read every table must not be a way to other accounts' passwords.
    return instance.accounts
      .all()
      .map((account) => (privileges.has('CREATE USER') ? account : { ...account, hash: undefined }));
  }),
  database: 'mysql',
  name: 'user',
};
