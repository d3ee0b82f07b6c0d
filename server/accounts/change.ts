import type { PlanContext } from '../sql/context.js';
import type { SqlError } from '../sql/errors/define.js';
import type { Account, AccountReference } from '../sql/syntax/index.js';
import type { AccountDraft } from './accounts.js';
import type { Identity } from './identity.js';

/** What an account statement works with. It edits the draft, or throws and so changes nothing. */
export interface AccountChange {
  readonly draft: AccountDraft;
  readonly identity: Identity;
  readonly context: PlanContext;
  /** Root's, while it has stored none. */
  readonly rootPassword: string | undefined;
  /** What IF EXISTS and its kin make of an error. */
  note(problem: SqlError): void;
}

export function resolveAccount(reference: AccountReference, { identity }: AccountChange): Account {
  return reference === 'current' ? identity.current : { user: reference.user, host: reference.host || '%' };
}
