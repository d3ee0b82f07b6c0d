/** Who may log in. */
import { type AccountRecord, accountText, isRoot, sameAccount } from '../accounts/account.js';
import { hashPassword, provesNativePassword } from '../accounts/passwords.js';
import { accountLocked, tooManyUserConnections } from '../sql/errors/accounts.js';
import { accessDenied } from '../sql/errors/connection.js';
import type { Account } from '../sql/syntax/index.js';
import type { Task } from '../sql/task.js';
import type { Instance } from './instance.js';

/** How a client reached us. `local` is TCP to a server that listens on loopback alone. */
export type Route = 'socket' | 'local' | 'network';

export interface Credentials {
  readonly user: string;
  readonly host: string;
  readonly route: Route;
  /** What the server sent, and the client's answer by `mysql_native_password`: empty for no password. */
  readonly challenge: Buffer;
  readonly answer: Buffer;
}

export function* logIn(credentials: Credentials, instance: Instance): Task<Account> {
  const { user, host, route, answer } = credentials;
  const ready = instance.ready();
  if (ready) yield ready;
  const account = instance.accounts.match(user, host);
  // Only the server's own user can open the socket.
  if (account && isRoot(account) && route === 'socket') return account;
  if (!account || account.requireTls || !knowsPassword(credentials, account, instance.options.root_password)) {
    throw accessDenied(user, host, answer.length > 0);
  }
  if (account.locked) throw accountLocked(accountText({ user, host }));
  const { maxConnections = Infinity } = account;
  const connected = [...instance.sessions.values()].filter(({ client }) => sameAccount(client.account, account));
  if (connected.length >= maxConnections) throw tooManyUserConnections(user, maxConnections);
  return account;
}

function knowsPassword({ route, challenge, answer }: Credentials, account: AccountRecord, rootPassword = ''): boolean {
  const hash = account.hash ?? hashPassword(account.plugin, rootPassword);
  if (hash === '') return answer.length === 0 && (route === 'local' || !isRoot(account));
  return account.plugin === 'mysql_native_password' && provesNativePassword(answer, challenge, hash);
}
