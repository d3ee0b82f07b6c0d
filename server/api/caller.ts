/** Who is making a request, and the session in which its SQL runs. */
import type { IncomingMessage } from 'node:http';
import { TLSSocket } from 'node:tls';
import type { FastifyRequest } from 'fastify';
import { hostOf, type Instance, type Session } from '../session/index.js';
import type { Authenticator, Peer } from './auth/authenticator.js';
import { type Credential, ownerText } from './auth/credential.js';
import { type ApiError, forbidden, noCredentials, unavailable } from './errors.js';
import type { LiveChanges } from './live.js';
import { SessionRunner } from './sql/session-runner.js';

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller | undefined;
    /** Whom a request without a caller has claimed to be. */
    auditedUser: string | undefined;
  }

  interface FastifyContextConfig {
    /** By default they are required. A login ignores them, since a client may send one that has expired. */
    credentials?: 'optional' | 'ignored';
  }
}

/** What the routes of one server share. */
export interface Api {
  readonly instance: Instance;
  readonly authenticator: Authenticator;
  readonly live: LiveChanges;
  /** Those whose requests are under way. */
  readonly callers: Set<Caller>;
  /** Aborts when the server begins to stop. */
  readonly stopping: AbortSignal;
  /** Whatever has been thrown, as the client is told it. */
  refusalOf(error: unknown): ApiError;
}

export class Caller {
  private opened: SessionRunner | undefined = undefined;
  private ending: AbortController | undefined = undefined;
  private isClosed = false;

  private constructor(
    readonly api: Api,
    public credential: Credential,
    private readonly secret: string | undefined,
    private readonly peer: Peer,
  ) {
    if (api.stopping.aborted) throw unavailable('The server is stopping');
    if (api.callers.size >= api.instance.globals.number('max_connections'))
      throw unavailable('Too many requests are under way');
    api.callers.add(this);
  }

  /** Close it when its request ends. */
  static async identify(api: Api, secret: string | undefined, peer: Peer): Promise<Caller> {
    return new Caller(api, await api.authenticator.check(secret, peer), secret, peer);
  }

  /** It lasts for the request. */
  get runner(): SessionRunner {
    if (this.opened) return this.opened;
    const { instance } = this.api;
    const { account, key } = this.credential;
    const client = { user: account.user, host: this.peer.host, account, limit: key?.grants };
    const runner = (this.opened = new SessionRunner(instance, client, ownerText(account) + (key?.id ?? '')));
    runner.timeoutMs = instance.options.api_timeout;
    if (key && !key.mayWrite) runner.forbidWrites();
    if (this.isClosed) runner.close();
    return runner;
  }

  /** Aborts when the client has gone, or the server stops. */
  get signal(): AbortSignal {
    this.ending ??= new AbortController();
    if (this.isClosed) this.ending.abort();
    return this.ending.signal;
  }

  /** Another caller of the same credentials, with a session of its own. */
  fork(): Caller {
    return new Caller(this.api, this.credential, this.secret, this.peer);
  }

  /** For a stream, which may outlast its credentials. */
  async checkAgain(): Promise<void> {
    this.credential = await this.api.authenticator.check(this.secret, this.peer);
  }

  checkMayQuery(): void {
    if (this.credential.key?.mayQuery === false) throw forbidden('The API key lacks the permission queries:execute');
  }

  /** Returns its session, whose statement may take a moment to stop. */
  close(): Session | undefined {
    this.isClosed = true;
    this.api.callers.delete(this);
    this.opened?.close();
    this.ending?.abort();
    return this.opened?.session;
  }
}

export function callerOf({ caller }: FastifyRequest): Caller {
  if (!caller) throw noCredentials();
  return caller;
}

export function peerOf({ socket }: Pick<IncomingMessage, 'socket'>): Peer {
  const address = (socket.remoteAddress ?? '').replace(/^::ffff:/, '');
  return { address, host: address === '' ? '' : hostOf(address), hasTls: socket instanceof TLSSocket };
}

/** A browser can put no header on a WebSocket or an EventSource, so the URL may carry the secret. */
export function secretOf({ headers, query }: Pick<FastifyRequest, 'headers' | 'query'>): string | undefined {
  const { api_key: key, access_token: token } = query as Record<string, unknown>;
  const secret = headers['x-api-key'] ?? headers.authorization?.replace(/^bearer +/i, '') ?? key ?? token;
  return typeof secret === 'string' ? secret : undefined;
}
