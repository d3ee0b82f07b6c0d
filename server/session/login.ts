/** Who may log in. */
import { setTimeout } from 'node:timers/promises';
import { type AccountRecord, accountText, isRoot, type Plugin, sameAccount } from '../accounts/account.js';
import { hashPassword } from '../accounts/passwords.js';
import { accountLocked, tooManyUserConnections } from '../sql/errors/accounts.js';
import { accessDenied, insecureTransport } from '../sql/errors/connection.js';
import type { Account } from '../sql/syntax/index.js';
import type { Task } from '../sql/task.js';
import type { Instance } from './instance.js';

/** Wrong passwords in a row that cost nothing. Each one after them doubles the delay of the next attempt. */
const FREE_FAILURES = 5;
const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 3000;

/** How a client reached us. `local` is TCP to a server that listens on loopback alone. */
export type Route = 'socket' | 'local' | 'network';

export interface Proof {
  readonly isRight: boolean;
  readonly usedPassword: boolean;
}

export interface Applicant {
  readonly user: string;
  readonly host: string;
  readonly route: Route;
  readonly hasTls: boolean;
  /** Has the client show that it knows the password with this hash. An empty hash means no password. */
  prove(plugin: Plugin, hash: string): Task<Proof>;
}

/** Where a client comes from, as accounts name it. A Unix socket has no address. */
export function hostOf(remoteAddress = '::1'): string {
  const address = remoteAddress.replace(/^::ffff:/, '');
  return address === '::1' || address === '127.0.0.1' ? 'localhost' : address;
}

export function* logIn(applicant: Applicant, instance: Instance): Task<Account> {
  const { user, host, route, hasTls } = applicant;
  if (!hasTls && route !== 'socket' && instance.globals.number('require_secure_transport')) throw insecureTransport();
  const ready = instance.ready();
  if (ready) yield ready;
  const account = instance.accounts.match(user, host);
  if (account && isRoot(account) && route === 'socket') {
    // Only the server's own user can open the socket. The client still expects its plugin's exchange to end.
    yield* applicant.prove('mysql_native_password', '');
    return account;
  }
  const hash = account ? hashOf(account, instance) : '';
  const { isRight, usedPassword } = yield* applicant.prove(account?.plugin ?? 'mysql_native_password', hash);
  // The client may have taken its time, and the account may have changed meanwhile.
  const current = instance.accounts.match(user, host);
  const isAdmitted =
    isRight && current !== undefined && hashOf(current, instance) === hash && allows(current, hash, applicant);
  if (!isAdmitted) instance.counters.failedLogins++;
  yield* slowGuessing(`${host}\0${user.slice(0, 64)}`, isAdmitted, instance);
  if (!isAdmitted) throw accessDenied(user, host, usedPassword);
  checkLimits(current, applicant, instance);
  return current;
}

function hashOf({ hash, plugin }: AccountRecord, { options }: Instance): string {
  // The option is no secret from whoever could read this hash, so a fixed salt loses nothing.
  return hash ?? hashPassword(plugin, options.root_password ?? '', '0'.repeat(32));
}

function allows(account: AccountRecord, hash: string, { route, hasTls }: Applicant): boolean {
  if (account.requireTls && !hasTls) return false;
  return hash !== '' || !isRoot(account) || route === 'local';
}

/** A right guess waits as long as a wrong one, or else the delay would give the answer away. */
function* slowGuessing(key: string, isAdmitted: boolean, { loginFailures }: Instance): Task<void> {
  const failures = loginFailures.get(key) ?? 0;
  if (failures > 0 || !isAdmitted) loginFailures.set(key, isAdmitted ? 0 : failures + 1);
  if (failures >= FREE_FAILURES)
    yield setTimeout(Math.min(FIRST_DELAY_MS * 2 ** (failures - FREE_FAILURES), MAX_DELAY_MS));
}

function checkLimits(account: AccountRecord, { user, host }: Applicant, { sessions }: Instance): void {
  if (account.locked) throw accountLocked(accountText({ user, host }));
  const { maxConnections } = account;
  if (maxConnections === undefined) return;
  const connected = [...sessions.values()].filter(({ client }) => sameAccount(client.account, account));
  if (connected.length >= maxConnections) throw tooManyUserConnections(user, maxConnections);
}
