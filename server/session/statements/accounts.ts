/** The statements about accounts. One that changes nothing writes nothing, and so succeeds on a replica too. */
import { ACCOUNTS_PREFIX } from '../../accounts/accounts.js';
import type { AccountChange } from '../../accounts/change.js';
import { grant, revoke, revokeAll } from '../../accounts/grants.js';
import { grantRoles, revokeRoles, selectRoles, setDefaultRoles } from '../../accounts/roles.js';
import { alterUser, createRole, createUser, dropAccounts, renameUser } from '../../accounts/users.js';
import { encodeRecord } from '../../sql/catalog/records.js';
import type { Executable } from '../../sql/context.js';
import { readOnlyServer } from '../../sql/errors/session.js';
import type { AccountStatement, StatementOf } from '../../sql/syntax/index.js';
import { retry } from '../../sql/task.js';
import type { SessionPlanContext } from '../plan-context.js';
import { command, waitIfNeeded } from './command.js';

type ChangeStatement = Exclude<AccountStatement, { kind: 'set-role' }>;

export function planAccountChange(statement: ChangeStatement, context: SessionPlanContext): Executable {
  context.notes.isPersonal = true;
  const { writable } = context.engine;
  const executable = command(function* ({ instance, identity }, frame) {
    const { accounts, catalog, options } = instance;
    // Such statements take turns, so each starts from what the one before it left.
    if (writable)
      yield* retry(() =>
        frame.transaction.lock(catalog.systemFamily, ACCOUNTS_PREFIX, { mode: 'exclusive', busy: 'wait' }),
      );
    yield* waitIfNeeded(accounts.ready());
    const draft = accounts.draft();
    apply(statement, {
      draft,
      identity,
      context,
      rootPassword: options.root_password,
      note: (problem) => frame.warn(problem, 'Note'),
    });
    for (const [key, record] of draft.changes()) {
      if (!writable) throw readOnlyServer();
      const { transaction } = frame;
      yield* retry(() =>
        record
          ? transaction.put(catalog.systemFamily, key, encodeRecord(record))
          : transaction.delete(catalog.systemFamily, key),
      );
    }
  });
  return { ...executable, writes: writable ? 'schema' : undefined };
}

function apply(statement: ChangeStatement, change: AccountChange): void {
  switch (statement.kind) {
    case 'create-user':
      return createUser(statement, change);
    case 'alter-user':
      return alterUser(statement, change);
    case 'rename-user':
      return renameUser(statement, change);
    case 'create-role':
      return createRole(statement, change);
    case 'drop-user':
    case 'drop-role':
      return dropAccounts(statement, change);
    case 'grant':
      return grant(statement, change);
    case 'revoke':
      return revoke(statement, change);
    case 'revoke-all':
      return revokeAll(statement, change);
    case 'grant-role':
      return grantRoles(statement, change);
    case 'revoke-role':
      return revokeRoles(statement, change);
    case 'set-default-role':
      return setDefaultRoles(statement, change);
  }
}

export function planSetRole({ roles }: StatementOf<'set-role'>): Executable {
  return command(({ instance, identity }) => {
    const record = instance.accounts.get(identity.own);
    identity.activeRoles = record ? selectRoles(roles, record) : [];
  });
}
