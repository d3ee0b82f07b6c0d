/** GRANT and REVOKE of privileges. One may pass on, or take away, only what one holds with the grant option. */
import * as errors from '../sql/errors/accounts.js';
import { notSupported } from '../sql/errors/define.js';
import { noSuchRoutine, noSuchTable, wrongUsage } from '../sql/errors/query.js';
import { fullName } from '../sql/execute/schema/names.js';
import type { PrivilegeLevel, PrivilegeSpecification, StatementOf } from '../sql/syntax/index.js';
import { type AccountRecord, accountText, type Grant, isRoot, sameLevel } from './account.js';
import { type AccountChange, resolveAccount } from './change.js';
import { includesPattern } from './patterns.js';
import { EVERYTHING, GRANT_OPTION, objectName, Privileges, privilegesAt } from './privileges.js';

type Level = Omit<Grant, 'privileges'>;

function levelOf(level: PrivilegeLevel, { context }: AccountChange): Level {
  if (level.kind === 'global') return {};
  const { database } = fullName({ database: level.database, name: '' }, context);
  if (level.kind === 'database') return { database };
  return {
    database,
    object: { kind: level.kind, name: level.kind === 'table' ? level.name : level.name.toLowerCase() },
  };
}

function namesOf(specifications: readonly PrivilegeSpecification[], level: Level): string[] {
  return specifications.flatMap(({ name, columns }) => {
    if (columns) throw notSupported('privileges on columns');
    if (name === 'USAGE') return [];
    if (name === 'ALL') return privilegesAt(level);
    if (name === GRANT_OPTION || privilegesAt(level).includes(name)) return name;
    if (!EVERYTHING.privileges.includes(name)) throw errors.unknownPrivilege(name);
    throw level.object ? errors.illegalGrant() : wrongUsage('DB GRANT', 'GLOBAL PRIVILEGES');
  });
}

function checkGrantor(names: readonly string[], level: Level, { identity }: AccountChange): void {
  const { privileges, current } = identity;
  const { database } = level;
  if (level.object || database === undefined) {
    for (const name of [GRANT_OPTION, ...names]) privileges.require(name, database, objectName(level));
    return;
  }
  // A database is named by a pattern, which the grantor's own must include: that it matches its spelling is not enough.
  const including = privileges.grants.filter((held) => !held.object && includesPattern(held.database ?? '%', database));
  const grantor = new Privileges(
    current,
    including.map((held) => ({ privileges: held.privileges })),
  );
  for (const name of [GRANT_OPTION, ...names]) grantor.require(name, database);
}

function withPrivileges(
  record: AccountRecord,
  level: Level,
  keeps: (name: string, isHeld: boolean) => boolean,
): AccountRecord {
  const held = record.grants.find((grant) => sameLevel(grant, level));
  const privileges = EVERYTHING.privileges.filter((name) => keeps(name, held?.privileges.includes(name) ?? false));
  const grants = (held ? record.grants : [...record.grants, undefined]).map((grant) =>
    grant === held || !grant ? { ...level, privileges } : grant,
  );
  return { ...record, grants: grants.filter((grant) => grant.privileges.length > 0) };
}

export function grant(statement: StatementOf<'grant'>, change: AccountChange): void {
  const level = levelOf(statement.level, change);
  const names = [...namesOf(statement.privileges, level), ...(statement.grantOption ? [GRANT_OPTION] : [])];
  checkGrantor(names, level, change);
  if (!names.includes('CREATE')) checkObjectExists(level, change);
  for (const reference of statement.accounts) {
    const record = change.draft.get(resolveAccount(reference, change));
    if (!record) throw errors.grantCreatesNoUser();
    change.draft.put(withPrivileges(record, level, (name, isHeld) => isHeld || names.includes(name)));
  }
}

function checkObjectExists({ database, object }: Level, { context }: AccountChange): void {
  if (database === undefined || !object) return;
  const { kind, name } = object;
  if (kind !== 'table' && !context.catalog.routine(kind, database, name))
    throw noSuchRoutine(kind.toUpperCase(), `${database}.${name}`);
  if (kind === 'table' && !context.catalog.table(database, name) && !context.catalog.view(database, name)) {
    throw noSuchTable(`${database}.${name}`);
  }
}

export function revoke(statement: StatementOf<'revoke'>, change: AccountChange): void {
  const level = levelOf(statement.level, change);
  const names = namesOf(statement.privileges, level);
  checkGrantor(names, level, change);
  for (const record of revokedFrom(statement, change)) {
    if (level.database !== undefined && !record.grants.some((held) => sameLevel(held, level))) {
      const { user, host } = record;
      const problem = level.object
        ? errors.noSuchTableGrant(user, host, level.object.name)
        : errors.noSuchGrant(user, host);
      if (!statement.ifExists) throw problem;
      change.note(problem);
    }
    change.draft.put(withPrivileges(record, level, (name, isHeld) => isHeld && !names.includes(name)));
  }
}

export function revokeAll(statement: StatementOf<'revoke-all'>, change: AccountChange): void {
  change.context.require('CREATE USER');
  for (const record of revokedFrom(statement, change)) change.draft.put({ ...record, grants: [] });
}

export function revokedFrom(
  statement: StatementOf<'revoke' | 'revoke-all' | 'revoke-role'>,
  change: AccountChange,
): AccountRecord[] {
  return statement.accounts.flatMap((reference) => {
    const account = resolveAccount(reference, change);
    if (isRoot(account)) throw errors.accountOperationFailed('REVOKE', accountText(account));
    const record = change.draft.get(account);
    if (!record && !statement.ignoreUnknownUser) throw errors.noSuchGrant(account.user, account.host);
    if (!record) change.note(errors.accountMissing(accountText(account)));
    return record ?? [];
  });
}
