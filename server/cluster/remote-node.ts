/**
 * Another node, reached by SQL. It keeps one connection, so a node that is full of clients still answers its checks, and
 * drops that connection whenever an answer is late, so a frozen node leaves nothing waiting.
 */
import { connect, type Socket } from 'node:net';
import { type Connection, createConnection, type QueryError } from 'mysql2/promise';
import type { Logger } from '../../engine/index.js';
import type { Member, MemberStatus, PromoteOptions, Role } from '../../replication/index.js';
import type { Address } from './address.js';

export interface Login {
  readonly user: string;
  readonly password: string | undefined;
  /** With the certificate of an authority, as PEM, connections use TLS. */
  readonly ca?: string;
}

export interface RemoteStatus extends MemberStatus {
  readonly nodeId: string;
  readonly primaryId: string;
  readonly lagMs: number;
  readonly error: string | undefined;
}

export class RemoteNode implements Member {
  /** What the latest check found. Nothing if it failed. */
  role: Role | undefined;
  private link: { readonly socket: Socket; readonly connection: Promise<Connection> } | undefined;
  private failure: string | undefined;

  constructor(
    readonly name: string,
    private readonly target: Address | { readonly path: string },
    private readonly login: Login,
    private readonly logger: Logger,
  ) {}

  async status(signal: AbortSignal): Promise<RemoteStatus> {
    this.role = undefined;
    try {
      const status = readStatus(await this.query("SHOW GLOBAL STATUS LIKE 'Neapdb%'", signal));
      if (this.failure !== undefined) this.logger.info({ node: this.name, role: status.role }, 'The node answers');
      this.failure = undefined;
      this.role = status.role;
      return status;
    } catch (error) {
      const failure = describeFailure(error);
      if (failure !== this.failure) this.logger.warn({ node: this.name }, `The node fails its check: ${failure}`);
      this.failure = failure;
      throw error;
    }
  }

  async promote({ ifPrimaryGone }: PromoteOptions, signal: AbortSignal): Promise<void> {
    await this.query(`SET GLOBAL ${ifPrimaryGone ? 'promote_if_primary_gone' : 'promote_primary'} = ON`, signal);
  }

  async stepDown(signal: AbortSignal): Promise<void> {
    await this.query('SET GLOBAL demote_primary = ON', signal);
    this.role = 'replica';
  }

  /** Fails the call in progress, if any. A later one connects again. */
  close(reason = new Error('The connection was closed')): void {
    this.link?.socket.destroy(reason);
    this.link = undefined;
  }

  private async query(sql: string, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    const giveUp = (): void => this.close(new Error('no answer in time'));
    signal.addEventListener('abort', giveUp);
    try {
      const [rows] = await (await this.connection()).query({ sql, rowsAsArray: true });
      return rows;
    } finally {
      signal.removeEventListener('abort', giveUp);
    }
  }

  private connection(): Promise<Connection> {
    if (this.link && !this.link.socket.destroyed) return this.link.connection;
    const { user, password, ca } = this.login;
    const socket = connect({ ...this.target, noDelay: true });
    const ssl = ca === undefined ? undefined : { ca };
    const connection = createConnection({ stream: socket, user, password, ssl, connectTimeout: 0 });
    const drop = (): void => void socket.destroy();
    connection.then((opened) => opened.on('error', drop), drop);
    this.link = { socket, connection };
    return connection;
  }
}

/** A connection that fails for every address of a name has a code, but no message. */
export function describeFailure(error: unknown): string {
  const { message, code } = error as QueryError;
  return message || code;
}

function readStatus(rows: unknown): RemoteStatus {
  const figures = new Map(rows as [name: string, value: string][]);
  const figure = (name: string): string => figures.get(`Neapdb_${name}`) ?? '';
  if (!figure('role')) throw new Error('it is not a neapdb server');
  return {
    nodeId: figure('node_id'),
    primaryId: figure('primary_id'),
    role: figure('role') as Role,
    epoch: Number(figure('epoch')),
    sequence: Number(figure('sequence')),
    lagMs: Number(figure('lag_ms')),
    ready: figure('ready') === 'ON',
    error: figure('bucket_error') || undefined,
  };
}
