/** CREATE, ALTER, RENAME and DROP, of users and roles. */
import { randomBytes } from 'node:crypto';
import * as errors from '../sql/errors/accounts.js';
import { notSupported } from '../sql/errors/define.js';
import type { Account, StatementOf, UserOptions, UserSpecification } from '../sql/syntax/index.js';
import { type AccountRecord, accountText, isRoot, sameAccount } from './account.js';
import { type AccountChange, resolveAccount } from './change.js';
import { hashPassword, isHash, isPassword, isPlugin } from './passwords.js';
import { grantRoles } from './roles.js';

const MAX_USER_LENGTH = 32;
const MAX_HOST_LENGTH = 255;

function blank(account: Account): AccountRecord {
  const { user, host } = account;
  if (user === '') throw notSupported('anonymous accounts');
  if ([...user].length > MAX_USER_LENGTH) throw errors.nameTooLong(user, 'user name', MAX_USER_LENGTH);
  if (host.length > MAX_HOST_LENGTH) throw errors.nameTooLong(host, 'host name', MAX_HOST_LENGTH);
  if ((user + host).includes('\0')) throw errors.accountOperationFailed('CREATE USER', accountText(account));
  const id = randomBytes(8).toString('hex');
  return { user, host, id, plugin: 'mysql_native_password', hash: '', grants: [], roles: [], defaultRoles: [] };
}

/** Says whether the account is new. */
function create(record: AccountRecord, operation: string, ifNotExists: boolean, change: AccountChange): boolean {
  const isNew = !change.draft.get(record);
  if (isNew) change.draft.put(record);
  else if (ifNotExists) change.note(errors.accountExists(accountText(record)));
  else throw errors.accountOperationFailed(operation, accountText(record));
  return isNew;
}

function existing(
  account: Account,
  operation: string,
  ifExists: boolean,
  change: AccountChange,
): AccountRecord | undefined {
  const record = change.draft.get(account);
  if (!record && !ifExists) throw errors.accountOperationFailed(operation, accountText(account));
  if (!record) change.note(errors.accountMissing(accountText(account)));
  return record;
}

function identified(record: AccountRecord, { plugin: named, password, hash }: UserSpecification): AccountRecord {
  if (named === undefined && password === undefined && hash === undefined) return record;
  const plugin = named?.toLowerCase() ?? record.plugin;
  if (!isPlugin(plugin)) throw errors.unknownPlugin(plugin);
  if (hash !== undefined && !isHash(plugin, hash)) throw errors.badPasswordHash();
  const isUnchanged =
    password !== undefined && plugin === record.plugin && isPassword(plugin, record.hash ?? '-', password);
  return isUnchanged ? record : { ...record, plugin, hash: hash ?? hashPassword(plugin, password ?? '') };
}

function withOptions(record: AccountRecord, { passwordExpired, ...options }: UserOptions): AccountRecord {
  if (passwordExpired) throw notSupported('PASSWORD EXPIRE');
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...record, ...Object.fromEntries(given.map(([name, value]) => [name, value || undefined])) };
}

export function createUser(
  { users, options, defaultRoles, ifNotExists }: StatementOf<'create-user'>,
  change: AccountChange,
): void {
  change.context.require('CREATE USER');
  for (const user of users) {
    const record = withOptions(identified(blank(resolveAccount(user.account, change)), user), options);
    if (!create({ ...record, defaultRoles }, 'CREATE USER', ifNotExists, change) || defaultRoles.length === 0) continue;
    grantRoles({ kind: 'grant-role', roles: defaultRoles, accounts: [record], adminOption: false }, change);
  }
}

export function createRole({ roles, ifNotExists }: StatementOf<'create-role'>, change: AccountChange): void {
  change.context.require('CREATE ROLE');
  for (const role of roles) create({ ...blank(role), locked: true }, 'CREATE ROLE', ifNotExists, change);
}

/** Anyone may change their own password. Only root may change root's. */
export function alterUser({ users, options, ifExists }: StatementOf<'alter-user'>, change: AccountChange): void {
  for (const user of users) {
    const account = resolveAccount(user.account, change);
    const isOwn = sameAccount(account, change.identity.current);
    const setsOptions = Object.values(options).some((value) => value !== undefined);
    if (!isOwn || setsOptions || user.plugin !== undefined) change.context.require('CREATE USER');
    if (isRoot(account) && !change.identity.privileges.isUnlimited) throw errors.privilegeNeeded('ALL');
    const record = existing(account, 'ALTER USER', ifExists, change);
    if (!record) continue;
    const hash = record.hash ?? hashPassword(record.plugin, change.rootPassword ?? '');
    if (user.currentPassword !== undefined && !isPassword(record.plugin, hash, user.currentPassword)) {
      throw errors.wrongCurrentPassword();
    }
    change.draft.put(withOptions(identified(record, user), options));
  }
}

export function dropAccounts(
  { kind, accounts, ifExists }: StatementOf<'drop-user' | 'drop-role'>,
  change: AccountChange,
): void {
  const operation = kind === 'drop-user' ? 'DROP USER' : 'DROP ROLE';
  change.context.require(kind === 'drop-user' ? 'CREATE USER' : 'DROP ROLE');
  for (const reference of accounts) {
    const record = existing(resolveAccount(reference, change), operation, ifExists, change);
    if (record && !record.locked) change.context.require('CREATE USER');
    if (record) replace(record, undefined, operation, change);
  }
}

export function renameUser({ renames }: StatementOf<'rename-user'>, change: AccountChange): void {
  change.context.require('CREATE USER');
  for (const { from, to } of renames) {
    const record = existing(resolveAccount(from, change), 'RENAME USER', false, change);
    const { user, host } = blank(resolveAccount(to, change));
    if (!record) continue;
    create({ ...record, user, host }, 'RENAME USER', false, change);
    replace(record, { user, host }, 'RENAME USER', change);
  }
}

/** Removes an account, and has those who hold it as a role hold `successor` instead, if there is one. */
function replace(old: Account, successor: Account | undefined, operation: string, { draft }: AccountChange): void {
  if (isRoot(old)) throw errors.accountOperationFailed(operation, accountText(old));
  draft.remove(old);
  const follow = <Role extends Account>(roles: readonly Role[]) =>
    roles.flatMap((role) => (!sameAccount(role, old) ? role : successor ? { ...role, ...successor } : []));
  for (const record of draft.all())
    draft.put({ ...record, roles: follow(record.roles), defaultRoles: follow(record.defaultRoles) });
}
