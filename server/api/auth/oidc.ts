/** Tokens of an outside OpenID Connect provider. One of their claims names an account, which has to exist. */
import { createRemoteJWKSet, errors, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { z } from 'zod';
import { messageOf } from '../../../engine/index.js';
import { isRoot } from '../../accounts/account.js';
import type { Instance } from '../../session/index.js';
import { expired, unauthenticated, unavailable } from '../errors.js';
import type { Credential } from './credential.js';

const DISCOVERY_TIMEOUT_MS = 5000;
const RETRY_MS = 2000;
const CLOCK_SKEW_SECONDS = 5;
const DISCOVERY = z.object({ issuer: z.string(), jwks_uri: z.url() });

export class Provider {
  private keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(
    private readonly instance: Instance,
    private readonly issuer: string,
  ) {}

  async check(token: string, host: string): Promise<Credential> {
    const { oidc_audience: audience, oidc_user_claim: claim } = this.instance.options;
    const keys = await (this.keys ??= this.discover());
    const expected = { issuer: this.issuer, audience, requiredClaims: ['exp'], clockTolerance: CLOCK_SKEW_SECONDS };
    const { payload } = await jwtVerify(token, keys, expected).catch((error: unknown) => {
      if (error instanceof errors.JWTExpired) throw expired('The token has expired');
      const isTheirs = !(error instanceof errors.JOSEError) || error instanceof errors.JWKSTimeout;
      throw isTheirs ? this.unreachable(error) : unauthenticated('The token is not valid');
    });
    if (claim === 'email' && payload.email_verified !== true)
      throw unauthenticated("The token's email address is not verified");
    const user = payload[claim];
    const account = typeof user === 'string' ? this.instance.accounts.match(user, host) : undefined;
    if (!account || isRoot(account))
      throw unauthenticated(`The token's ${claim} names no account that may enter this way`);
    return { account };
  }

  private async discover(): Promise<JWTVerifyGetKey> {
    try {
      const url = `${this.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
      const response = await fetch(url, { signal: AbortSignal.timeout(DISCOVERY_TIMEOUT_MS) });
      const found = DISCOVERY.parse(await response.json());
      if (found.issuer !== this.issuer) throw new Error(`it calls itself ${found.issuer}`);
      return createRemoteJWKSet(new URL(found.jwks_uri));
    } catch (error) {
      setTimeout(() => (this.keys = undefined), RETRY_MS).unref();
      throw this.unreachable(error);
    }
  }

  private unreachable(error: unknown): Error {
    return unavailable(`The OpenID provider ${this.issuer} cannot be used: ${messageOf(error)}`);
  }
}
