/**
 * The tokens of a login. They are signed with a secret that is stored with the data, so every node accepts them, and a
 * login writes nothing. A refresh or a logout does: it notes how far that login has come.
 */
import { createHmac, randomBytes } from 'node:crypto';
import { errors, jwtVerify, SignJWT } from 'jose';
import type { AccountRecord } from '../../accounts/account.js';
import { type Instance, RecentMap } from '../../session/index.js';
import { expired, unauthenticated, unavailable } from '../errors.js';
import { Records, type Stored } from '../store.js';
import { type Credential, newId, ownerText } from './credential.js';

export const ISSUER = 'neapdb';

interface Claims {
  readonly use: 'access' | 'refresh';
  readonly sub: string;
  readonly host: string;
  /** Changes with the account's password. */
  readonly proof: string;
  readonly sid: string;
  /** How many refreshes came before this token. */
  readonly turn: number;
  readonly exp: number;
}

interface Login extends Stored {
  readonly turn: number;
  readonly isRevoked: boolean;
}

export class Tokens {
  private readonly secrets: Records<{ readonly hex: string } & Stored>;
  private readonly logins: Records<Login>;
  private secret: Buffer | undefined;
  /** Checking a signature costs more than a point read does. */
  private readonly verified = new RecentMap<{ readonly claims: Claims; provedFor?: string }>();

  constructor(private readonly instance: Instance) {
    this.secrets = new Records(instance, 'secret');
    this.logins = new Records(instance, 'login');
  }

  /** A primary makes it when there is none. */
  async loadSecret(): Promise<Buffer> {
    if (this.secret) return this.secret;
    let stored = await this.secrets.get('tokens');
    if (!stored && this.instance.engine.writable) {
      stored = await this.secrets.update('tokens', (old) => old ?? { hex: randomBytes(32).toString('hex') });
    }
    if (!stored) throw unavailable('There are no tokens until a primary has run with --api');
    return (this.secret = Buffer.from(stored.hex, 'hex'));
  }

  async issue(account: AccountRecord, sid = newId('login'), turn = 0): Promise<object> {
    const { api_token_lifetime: accessMs, api_refresh_lifetime: refreshMs } = this.instance.options;
    const secret = await this.loadSecret();
    const sign = (use: Claims['use'], lifetimeMs: number) =>
      new SignJWT({ use, sub: account.user, host: account.host, proof: this.proofOf(account), sid, turn })
        .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
        .setIssuer(ISSUER)
        .setAudience(this.audience)
        .setIssuedAt()
        .setExpirationTime(Math.ceil((Date.now() + lifetimeMs) / 1000))
        .sign(secret);
    return {
      access_token: await sign('access', accessMs),
      refresh_token: await sign('refresh', refreshMs),
      token_type: 'Bearer',
      expires_in: Math.ceil(accessMs / 1000),
    };
  }

  knows(token: string): boolean {
    return this.verified.get(token) !== undefined;
  }

  async check(token: string, use: Claims['use'] = 'access'): Promise<Credential & { readonly turn: number }> {
    const known = this.verified.get(token) ?? this.verified.set(token, { claims: await this.verify(token) });
    const { claims } = known;
    if (claims.use !== use) throw unauthenticated(`That is not ${use === 'access' ? 'an' : 'a'} ${use} token`);
    if (claims.exp * 1000 <= Date.now()) throw expired('The token has expired');
    const account = this.instance.accounts.get({ user: claims.sub, host: claims.host });
    const standing = account && this.standingOf(account);
    if (!account || (known.provedFor !== standing && this.proofOf(account) !== claims.proof)) {
      throw unauthenticated("The token's account is gone, or has a new password");
    }
    known.provedFor = standing;
    if ((await this.logins.get(claims.sid))?.isRevoked) throw unauthenticated('The token has been revoked');
    return { account, loginId: claims.sid, turn: claims.turn };
  }

  /** A refresh token works once. A second use means that it has been copied, and ends the whole login. */
  async rotate({ account, loginId, turn }: Credential & { readonly turn: number }): Promise<object> {
    const login = await this.logins.update(loginId!, (old) =>
      this.loginAt(turn + 1, old !== undefined && (old.isRevoked || old.turn !== turn)),
    );
    if (login.isRevoked) throw unauthenticated('The refresh token has been used before, so its login has been ended');
    return this.issue(account, loginId, login.turn);
  }

  async revoke(loginId: string): Promise<void> {
    await this.logins.update(loginId, (old) => this.loginAt(old?.turn ?? 0, true));
  }

  /** It outlasts every token of the login, even if the lifetimes have been shortened since. */
  private loginAt(turn: number, isRevoked: boolean): Login {
    const { api_token_lifetime: accessMs, api_refresh_lifetime: refreshMs } = this.instance.options;
    return { turn, isRevoked, keptUntilMs: Date.now() + 2 * Math.max(accessMs, refreshMs, 30 * 86_400_000) };
  }

  /** A restore or a branch has the same secret, and is another database. */
  private get audience(): string {
    return this.instance.node.engine.manifest.databaseId;
  }

  private async verify(token: string): Promise<Claims> {
    const secret = await this.loadSecret();
    try {
      return (
        await jwtVerify<Claims>(token, secret, { algorithms: ['HS256'], issuer: ISSUER, audience: this.audience })
      ).payload;
    } catch (error) {
      throw error instanceof errors.JWTExpired
        ? expired('The token has expired')
        : unauthenticated('The token is not valid');
    }
  }

  private standingOf(account: AccountRecord): string {
    return ownerText(account) + (account.hash ?? this.instance.options.root_password ?? '');
  }

  private proofOf(account: AccountRecord): string {
    return createHmac('sha256', this.secret!)
      .update(`proof\0${this.standingOf(account)}`)
      .digest('base64url')
      .slice(0, 22);
  }
}
