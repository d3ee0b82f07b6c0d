/** Statements about users, roles and privileges. */

/** A user or a role. The host is in lower case, and `%` where none is written. */
export interface Account {
  readonly user: string;
  readonly host: string;
}

export type AccountReference = Account | 'current';

export interface UserSpecification {
  readonly account: AccountReference;
  readonly plugin?: string;
  readonly password?: string;
  /** `IDENTIFIED WITH plugin AS 'hash'`, one character for each byte if it was written in hex. */
  readonly hash?: string;
  /** `REPLACE 'current password'`. */
  readonly currentPassword?: string;
}

export interface UserOptions {
  readonly requireTls?: boolean;
  readonly locked?: boolean;
  readonly passwordExpired?: boolean;
  readonly maxConnections?: number;
  readonly comment?: string;
}

export interface PrivilegeSpecification {
  /** In upper case, with single spaces: `SELECT`, `CREATE VIEW`, `GRANT OPTION`, `ALL`, `USAGE`. Not checked. */
  readonly name: string;
  readonly columns?: readonly string[];
}

/** No `database` below the global level means the current one. */
export type PrivilegeLevel =
  | { readonly kind: 'global' }
  | { readonly kind: 'database'; readonly database?: string }
  | { readonly kind: 'table' | 'procedure' | 'function'; readonly database?: string; readonly name: string };

export type RoleSelection =
  | { readonly kind: 'none' | 'default' }
  | { readonly kind: 'all'; readonly except: readonly Account[] }
  | { readonly kind: 'list'; readonly roles: readonly Account[] };

interface PrivilegeChange {
  readonly privileges: readonly PrivilegeSpecification[];
  readonly level: PrivilegeLevel;
  readonly accounts: readonly AccountReference[];
}

interface RoleChange {
  readonly roles: readonly Account[];
  readonly accounts: readonly AccountReference[];
}

interface RevokeOptions {
  readonly ifExists: boolean;
  readonly ignoreUnknownUser: boolean;
}

export type AccountStatement =
  | {
      readonly kind: 'create-user';
      readonly ifNotExists: boolean;
      readonly users: readonly UserSpecification[];
      readonly defaultRoles: readonly Account[];
      readonly options: UserOptions;
    }
  /** SET PASSWORD too. */
  | {
      readonly kind: 'alter-user';
      readonly ifExists: boolean;
      readonly users: readonly UserSpecification[];
      readonly options: UserOptions;
    }
  | { readonly kind: 'create-role'; readonly ifNotExists: boolean; readonly roles: readonly Account[] }
  | {
      readonly kind: 'drop-user' | 'drop-role';
      readonly ifExists: boolean;
      readonly accounts: readonly AccountReference[];
    }
  | {
      readonly kind: 'rename-user';
      readonly renames: readonly { readonly from: AccountReference; readonly to: Account }[];
    }
  | ({ readonly kind: 'grant'; readonly grantOption: boolean } & PrivilegeChange)
  | ({ readonly kind: 'revoke' } & PrivilegeChange & RevokeOptions)
  /** `REVOKE ALL, GRANT OPTION FROM`, at every level. */
  | ({ readonly kind: 'revoke-all'; readonly accounts: readonly AccountReference[] } & RevokeOptions)
  | ({ readonly kind: 'grant-role'; readonly adminOption: boolean } & RoleChange)
  | ({ readonly kind: 'revoke-role' } & RoleChange & RevokeOptions)
  | { readonly kind: 'set-role'; readonly roles: RoleSelection }
  | {
      readonly kind: 'set-default-role';
      readonly roles: RoleSelection;
      readonly accounts: readonly AccountReference[];
    };
