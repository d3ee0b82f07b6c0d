import type { Account } from '../../syntax/index.js';
import type { SchemaChange } from './change.js';

export function currentAccount({ frame }: SchemaChange): Account {
  const { currentUser } = frame.session;
  const at = currentUser.lastIndexOf('@');
  return { user: currentUser.slice(0, at), host: currentUser.slice(at + 1) };
}

/** An object runs with its definer's privileges, so to name another than oneself is itself a privilege. */
export function definerOf(change: SchemaChange, written: Account | undefined): Account {
  const current = currentAccount(change);
  if (!written) return current;
  if (written.user !== current.user || written.host !== current.host) change.context.require('SET_ANY_DEFINER');
  return written;
}
