import { noSuchDefiner } from '../sql/errors/accounts.js';
import type { Task } from '../sql/task.js';
import type { Account } from '../sql/syntax/index.js';
import { accountText, type Grant } from './account.js';
import type { Accounts } from './accounts.js';
import type { Privileges } from './privileges.js';

/** The session's own account or a definer, and its privileges as of one version of the accounts. */
interface Actor {
  readonly definer?: Account;
  known?: { readonly version: number; readonly privileges: Privileges };
}

/** Whose privileges a session has: its account's and active roles', or inside a stored program the definer's. */
export class Identity {
  private roles: readonly Account[];
  private readonly itself: Actor = {};
  private actor = this.itself;

  constructor(
    private readonly accounts: Accounts,
    readonly own: Account,
    private readonly limit?: readonly Grant[],
  ) {
    this.roles = accounts.get(own)?.defaultRoles ?? [];
  }

  get current(): Account {
    return this.actor.definer ?? this.own;
  }

  get activeRoles(): readonly Account[] {
    return this.roles;
  }

  set activeRoles(roles: readonly Account[]) {
    this.roles = roles;
    this.itself.known = undefined;
  }

  /** A change to the grants holds from the next statement on, in every session. */
  get privileges(): Privileges {
    const { actor, accounts } = this;
    if (actor.known?.version !== accounts.version) {
      const privileges = actor.definer
        ? this.privilegesOfDefiner(actor.definer)
        : accounts.privilegesOf(this.own, this.roles).within(this.limit);
      actor.known = { version: accounts.version, privileges };
    }
    return actor.known.privileges;
  }

  privilegesOfDefiner(definer: Account): Privileges {
    if (!this.accounts.get(definer)) throw noSuchDefiner(accountText(definer));
    return this.accounts.privilegesOf(definer);
  }

  /**
   * Runs a stored program's body. One with SQL SECURITY INVOKER has no `definer`. The definer acts only within each
   * step of the body: while a function waits, the expression around it is evaluated again, and that is the caller's.
   */
  as<T>(definer: Account | undefined, body: Task<T>): Task<T> {
    if (!definer) return body;
    const actor = { definer, known: { version: this.accounts.version, privileges: this.privilegesOfDefiner(definer) } };
    const task: Task<T> = {
      next: () => this.during(actor, () => body.next()),
      throw: (error) => this.during(actor, () => body.throw(error)),
      return: (value) => this.during(actor, () => body.return(value)),
      [Symbol.iterator]: () => task,
    };
    return task;
  }

  private during<T>(actor: Actor, step: () => T): T {
    const outer = this.actor;
    this.actor = actor;
    try {
      return step();
    } finally {
      this.actor = outer;
    }
  }
}
