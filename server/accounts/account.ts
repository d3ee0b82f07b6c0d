/** A user or a role, as the system family stores it. A role is a locked account with no password. */
import type { Account } from '../sql/syntax/index.js';

export type Plugin = 'mysql_native_password' | 'caching_sha2_password';

/** Privileges at one level: the server, the databases that match a pattern, or one table or routine. */
export interface Grant {
  readonly database?: string;
  readonly object?: { readonly kind: 'table' | 'procedure' | 'function'; readonly name: string };
  readonly privileges: readonly string[];
}

export interface GrantedRole extends Account {
  readonly admin: boolean;
}

export interface AccountRecord extends Account {
  /** Tells it from an earlier account of the same name, whose tokens and keys must not work for it. */
  readonly id?: string;
  readonly plugin: Plugin;
  /** Empty for no password. Absent only for root, while the option `root_password` decides. */
  readonly hash?: string;
  readonly locked?: boolean;
  readonly requireTls?: boolean;
  readonly maxConnections?: number;
  readonly comment?: string;
  readonly grants: readonly Grant[];
  readonly roles: readonly GrantedRole[];
  readonly defaultRoles: readonly Account[];
}

/** There is one root, whatever host it is written with. It cannot be dropped, or lose a privilege. */
export const ROOT: Account = { user: 'root', host: 'localhost' };

export function isRoot({ user }: Account): boolean {
  return user === ROOT.user;
}

export function sameAccount(a: Account, b: Account): boolean {
  return a.user === b.user && (a.host === b.host || isRoot(a));
}

/** As messages give it. */
export function accountText({ user, host }: Account): string {
  return `'${user}'@'${host}'`;
}

export function sameLevel(a: Omit<Grant, 'privileges'>, b: Omit<Grant, 'privileges'>): boolean {
  return a.database === b.database && a.object?.kind === b.object?.kind && a.object?.name === b.object?.name;
}
