/** Turns what a request carries into an account, under the same rules as a login on the MySQL port. */
import { decodeJwt } from 'jose';
import { type AccountRecord, sameAccount } from '../../accounts/account.js';
import { isPassword } from '../../accounts/passwords.js';
import { type Instance, logIn } from '../../session/index.js';
import { run } from '../../sql/task.js';
import { ApiError, noCredentials, unauthenticated } from '../errors.js';
import type { Credential } from './credential.js';
import { KEY_PREFIX, Keys } from './keys.js';
import { Provider } from './oidc.js';
import { ISSUER, Tokens } from './tokens.js';

/** The other end of a request. */
export interface Peer {
  readonly address: string;
  /** As accounts name it. */
  readonly host: string;
  readonly hasTls: boolean;
}

export class Authenticator {
  readonly tokens: Tokens;
  readonly keys: Keys;
  private readonly provider: Provider | undefined;

  constructor(private readonly instance: Instance) {
    const { oidc_issuer: issuer } = instance.options;
    this.tokens = new Tokens(instance);
    this.keys = new Keys(instance);
    this.provider = issuer ? new Provider(instance, issuer) : undefined;
  }

  /** An account without a password cannot enter this way. */
  async logIn(user: string, password: string, { host, hasTls }: Peer): Promise<AccountRecord> {
    const { instance } = this;
    function* prove(plugin: AccountRecord['plugin'], hash: string) {
      return { isRight: hash !== '' && isPassword(plugin, hash, password), usedPassword: password !== '' };
    }
    return instance.accounts.get(await run(logIn({ user, host, hasTls, route: 'network', prove }, instance)))!;
  }

  async check(secret: string | undefined, peer: Peer): Promise<Credential> {
    if (!secret) throw noCredentials();
    const ready = this.instance.ready();
    if (ready) await ready;
    try {
      return this.admit(await this.verify(secret, peer), peer);
    } catch (error) {
      if (error instanceof ApiError && error.code === 'AUTH_REQUIRED') this.instance.counters.failedLogins++;
      throw error;
    }
  }

  /** What holds for an account's connections holds for each of its requests. */
  admit<T extends Credential>(credential: T, { host, hasTls }: Peer): T {
    const { accounts, globals } = this.instance;
    const { account } = credential;
    const matched = accounts.match(account.user, host);
    if (!matched || !sameAccount(matched, account)) throw unauthenticated(`The account may not connect from ${host}`);
    if (account.locked) throw unauthenticated('The account is locked');
    if (!hasTls && (account.requireTls || globals.number('require_secure_transport')))
      throw unauthenticated('The account needs TLS');
    return credential;
  }

  private verify(secret: string, { address, host }: Peer): Promise<Credential> {
    if (secret.startsWith(KEY_PREFIX)) return this.keys.check(secret, address);
    const isOurs = !this.provider || this.tokens.knows(secret) || claimedIssuer(secret) === ISSUER;
    return isOurs ? this.tokens.check(secret) : this.provider.check(secret, host);
  }
}

function claimedIssuer(token: string): string | undefined {
  try {
    return decodeJwt(token).iss;
  } catch {
    return ISSUER;
  }
}
