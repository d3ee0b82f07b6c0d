/** Granting roles, and choosing which of them are active. */
import * as errors from '../sql/errors/accounts.js';
import type { Account, RoleSelection, StatementOf } from '../sql/syntax/index.js';
import { type AccountRecord, accountText, isRoot, sameAccount } from './account.js';
import { type AccountChange, resolveAccount } from './change.js';
import { revokedFrom } from './grants.js';

const isAmong = (accounts: readonly Account[]) => (account: Account) =>
  accounts.some((other) => sameAccount(other, account));

function recordOf(account: Account, { draft }: AccountChange): AccountRecord {
  const record = draft.get(account);
  if (!record) throw errors.unknownRole(accountText(account));
  return record;
}

/** It takes the role's admin option, or ROLE_ADMIN. Root is no role. */
function checkAdministers(roles: readonly Account[], change: AccountChange): void {
  const administered = recordOf(change.identity.current, change).roles.filter(({ admin }) => admin);
  if (!roles.every(isAmong(administered))) change.context.require('ROLE_ADMIN');
  for (const role of roles) if (isRoot(recordOf(role, change))) throw errors.unknownRole(accountText(role));
}

export function grantRoles({ roles, accounts, adminOption }: StatementOf<'grant-role'>, change: AccountChange): void {
  checkAdministers(roles, change);
  for (const reference of accounts) {
    for (const { user, host } of roles) {
      const role = { user, host };
      const record = recordOf(resolveAccount(reference, change), change);
      if (isAmong(change.draft.withInherited([role]))(record))
        throw errors.roleLoop(accountText(record), accountText(role));
      const held = isAmong(record.roles)(role) ? record.roles : [...record.roles, { ...role, admin: false }];
      const granted = held.map((other) =>
        adminOption && sameAccount(other, role) ? { ...other, admin: true } : other,
      );
      change.draft.put({ ...record, roles: granted });
    }
  }
}

export function revokeRoles(statement: StatementOf<'revoke-role'>, change: AccountChange): void {
  checkAdministers(statement.roles, change);
  const stays = (role: Account) => !isAmong(statement.roles)(role);
  for (const record of revokedFrom(statement, change)) {
    change.draft.put({ ...record, roles: record.roles.filter(stays), defaultRoles: record.defaultRoles.filter(stays) });
  }
}

export function selectRoles(selection: RoleSelection, record: AccountRecord): Account[] {
  const granted = record.roles.map(({ user, host }) => ({ user, host }));
  switch (selection.kind) {
    case 'none':
      return [];
    case 'default':
      return [...record.defaultRoles];
    case 'all':
      return granted.filter((role) => !isAmong(selection.except)(role));
    case 'list': {
      const foreign = selection.roles.find((role) => !isAmong(granted)(role));
      if (foreign) throw errors.roleNotGranted(accountText(foreign), accountText(record));
      return granted.filter(isAmong(selection.roles));
    }
  }
}

export function setDefaultRoles({ roles, accounts }: StatementOf<'set-default-role'>, change: AccountChange): void {
  for (const reference of accounts) {
    const account = resolveAccount(reference, change);
    if (!sameAccount(account, change.identity.current)) change.context.require('CREATE USER');
    const record = recordOf(account, change);
    change.draft.put({ ...record, defaultRoles: selectRoles(roles, record) });
  }
}
