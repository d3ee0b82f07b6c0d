import { noSuchDefiner } from '../sql/errors/accounts.js';
import type { Task } from '../sql/task.js';
import type { Account } from '../sql/syntax/index.js';
import { accountText } from './account.js';
import type { Accounts } from './accounts.js';
import type { Privileges } from './privileges.js';

/** Whose privileges a session has: its account's and active roles', or inside a stored program the definer's. */
export class Identity {
  private roles: readonly Account[];
  private definer: Account | undefined;
  private known: { readonly version: number; readonly privileges: Privileges } | undefined;

  constructor(
    private readonly accounts: Accounts,
    readonly own: Account,
  ) {
    this.roles = accounts.get(own)?.defaultRoles ?? [];
  }

  get current(): Account {
    return this.definer ?? this.own;
  }

  get activeRoles(): readonly Account[] {
    return this.roles;
  }

  set activeRoles(roles: readonly Account[]) {
    this.roles = roles;
    this.known = undefined;
  }

  /** A change to the grants holds from the next statement on, in every session. */
  get privileges(): Privileges {
    const { version } = this.accounts;
    if (this.known?.version !== version) {
      const privileges = this.definer
        ? this.privilegesOfDefiner(this.definer)
        : this.accounts.privilegesOf(this.own, this.roles);
      this.known = { version, privileges };
    }
    return this.known.privileges;
  }

  privilegesOfDefiner(definer: Account): Privileges {
    if (!this.accounts.get(definer)) throw noSuchDefiner(accountText(definer));
    return this.accounts.privilegesOf(definer);
  }

  /** Runs a stored program's body. One with SQL SECURITY INVOKER has no `definer`. */
  *as<T>(definer: Account | undefined, body: () => Task<T>): Task<T> {
    if (!definer) return yield* body();
    const { definer: outer, known } = this;
    this.known = { version: this.accounts.version, privileges: this.privilegesOfDefiner(definer) };
    this.definer = definer;
    try {
      return yield* body();
    } finally {
      this.definer = outer;
      this.known = known;
    }
  }
}
