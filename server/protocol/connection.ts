/**
 * One client, from its greeting to its last command. A command that never waits is read, run and answered within the
 * socket's own callback. One that does wait keeps the commands behind it in the channel.
 */
import type { Socket } from 'node:net';
import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import type { SecureContext } from 'node:tls';
import { hostOf, logIn, Session, toSqlError, type Client, type Instance, type Route } from '../session/index.js';
import {
  connectionLost,
  idleTooLong,
  readTimedOut,
  shuttingDown,
  tooManyConnections,
} from '../sql/errors/connection.js';
import type { SqlError } from '../sql/errors/define.js';
import { resume, type Task, waitFor } from '../sql/task.js';
import type { Authenticator } from './authentication.js';
import { Channel, type ChannelListener } from './channel.js';
import { Commands } from './commands.js';
import { Capability, Command, Reply } from './constants.js';
import { greet, newChallenge, readChangeUser, type LoginRequest } from './handshake.js';
import type { Payload } from './payload.js';
import { writeError } from './replies.js';

/** How long commands that came together are served before other connections get a turn. */
const TURN_MS = 3;

/** What the connections of one server share. */
export interface Service {
  readonly instance: Instance;
  readonly authenticator: Authenticator;
  readonly certificate: SecureContext | undefined;
  readonly onClose: (connection: Connection) => void;
}

export class Connection implements ChannelListener {
  private readonly instance: Instance;
  private readonly id: number;
  private readonly host: string;
  private readonly channel: Channel;
  private readonly challenge = newChallenge();
  /** Absent until the client has logged in. */
  private login: { readonly request: LoginRequest; readonly commands: Commands } | undefined;
  private isBusy = false;
  private isLeaving = false;
  /** Since the connection began, or once logged in, since the client last sent anything. */
  private quietSeconds = 0;

  constructor(
    socket: Socket,
    private readonly route: Route,
    private readonly service: Service,
  ) {
    this.instance = service.instance;
    this.id = this.instance.nextSessionId();
    this.instance.counters.countConnection();
    this.host = hostOf(socket.remoteAddress);
    this.channel = new Channel(socket, this);
  }

  start(): void {
    this.drive(this.handshake());
  }

  received(): void {
    if (this.login) this.quietSeconds = 0;
    if (this.isBusy) this.channel.holdBack();
    else this.serveWaitingCommands();
  }

  closed(): void {
    const { counters } = this.instance;
    counters.openConnections--;
    if (this.login) this.login.commands.session.close();
    else counters.abortedLogins++;
    this.service.onClose(this);
  }

  /** Call once a second. */
  enforceTimeouts(): void {
    const { channel } = this;
    const variables = this.login?.commands.session.variables;
    if (!variables) {
      if (++this.quietSeconds > this.instance.globals.number('connect_timeout')) this.fail(readTimedOut());
    } else if (channel.waiting) {
      const limit = variables.number(channel.waiting.event === 'drain' ? 'net_write_timeout' : 'net_read_timeout');
      if (++channel.waiting.seconds > limit) channel.close();
    } else if (!this.isBusy) {
      const limit = variables.number(channel.isMidPayload ? 'net_read_timeout' : 'wait_timeout');
      if (++this.quietSeconds > limit) this.fail(channel.isMidPayload ? readTimedOut() : idleTooLong());
    }
  }

  /** Stops the statement in progress, lets it answer, and hangs up. A commit under way is finished. */
  shutDown(): void {
    this.login?.commands.session.interrupt(shuttingDown());
    this.leave();
  }

  /** Stops a statement whose client has not read for a while. Says whether there was one. */
  shed(reason: SqlError): boolean {
    const { waiting } = this.channel;
    const session = this.login?.commands.session;
    if (waiting?.event !== 'drain' || waiting.seconds === 0 || session?.activity?.isInterrupted !== false) return false;
    session.interrupt(reason);
    return true;
  }

  hangUp(): void {
    this.channel.close();
  }

  private leave(): void {
    this.isLeaving = true;
    if (!this.login?.commands.session.activity) this.hangUp();
  }

  private serveWaitingCommands(): void {
    const { channel } = this;
    try {
      for (let served = 0, turnEndMs = 0; !this.isBusy && channel.isOpen && this.login; served++) {
        if (served > 0 && channel.isMidPayload) {
          turnEndMs ||= performance.now() + TURN_MS;
          if (performance.now() > turnEndMs) return this.drive(waitFor(setImmediate()));
        }
        const payload = channel.poll(this.instance.maxPacketBytes);
        if (!payload) return;
        this.drive(this.serve(payload, this.login.request, this.login.commands));
      }
    } catch (error) {
      this.fail(error);
    }
  }

  /** What the task throws ends the connection. */
  private drive(task: Task<void>): void {
    try {
      const step = task.next();
      if (step.done) return;
      this.isBusy = true;
      resume(task, step.value, this.onFinished, this.onFailed);
    } catch (error) {
      this.fail(error);
    }
  }

  private readonly onFinished = (): void => {
    this.isBusy = false;
    this.quietSeconds = 0;
    this.serveWaitingCommands();
  };

  private readonly onFailed = (error: unknown): void => {
    this.fail(error);
    this.onFinished();
  };

  private *serve(payload: Payload, request: LoginRequest, commands: Commands): Task<void> {
    const command = payload.remainingBytes > 0 ? payload.uint8() : -1;
    if (command === Command.quit) return this.hangUp();
    if (command === Command.changeUser) return yield* this.authenticate(readChangeUser(payload, commands.capabilities));
    if (command === Command.resetConnection) return yield* this.reset(request, commands);
    try {
      const task = commands.run(command, payload);
      if (task) yield* task;
    } catch (error) {
      commands.replies.error(error);
    }
    const full = this.endExchange();
    if (full) yield full;
  }

  private *handshake(): Task<void> {
    const { counters, globals, engine, node } = this.instance;
    // The socket is the administrator's way in when the port is full.
    const isFull = this.route !== 'socket' && counters.openConnections > globals.number('max_connections');
    if (isFull) return this.refuse(tooManyConnections());
    const takesWrites = engine.writable && node.status().ready;
    yield* this.authenticate(
      yield* greet(this.channel, this.id, this.challenge, this.service.certificate, takesWrites),
    );
  }

  private *authenticate(request: LoginRequest): Task<void> {
    const { host, route, challenge, channel } = this;
    const { user, capabilities } = request;
    const hasTls = channel.tlsCipher !== undefined;
    const exchange = { channel, request, challenge, isPrivate: hasTls || route === 'socket' };
    const prove = this.service.authenticator.prove.bind(this.service.authenticator, exchange);
    const account = yield* logIn({ user, host, route, hasTls, prove }, this.instance);
    const countsFoundRows = (capabilities & Capability.foundRows) !== 0;
    const commands = this.openSession(request, {
      id: this.id,
      user,
      host,
      account,
      countsFoundRows,
      tlsCipher: channel.tlsCipher,
      isBehind: () => channel.waiting?.event === 'drain',
      disconnect: () => this.leave(),
    });
    if (request.database !== undefined) yield* commands.session.use(request.database);
    yield* this.confirm(commands);
    if (capabilities & Capability.compress) channel.startCompression();
  }

  private *reset(request: LoginRequest, { session, capabilities }: Commands): Task<void> {
    const commands = this.openSession({ ...request, capabilities }, session.client);
    commands.session.database = session.database;
    yield* this.confirm(commands);
  }

  private openSession(request: LoginRequest, client: Client): Commands {
    if (!this.channel.isOpen) throw connectionLost();
    this.login?.commands.session.close();
    const session = new Session(this.instance, client);
    const { variables } = session;
    if (request.collation) variables.useCollation(request.collation.name);
    if (request.capabilities & Capability.interactive)
      variables.set('wait_timeout', variables.number('interactive_timeout'));
    const commands = new Commands(this.channel, session, request.capabilities);
    this.login = { request, commands };
    return commands;
  }

  private *confirm({ replies }: Commands): Task<void> {
    replies.ok();
    const full = this.endExchange();
    if (full) yield full;
  }

  private endExchange(): Promise<void> | undefined {
    this.channel.sequence.next = 0;
    if (!this.isLeaving) return this.channel.reply();
    this.hangUp();
    return undefined;
  }

  /** In place of the greeting. The client has not yet said that it knows of SQLSTATEs, so none is sent. */
  private refuse({ code, message }: SqlError): void {
    this.instance.logger.debug({ connection: this.id, host: this.host }, message);
    this.channel.writer.begin().uint8(Reply.error).uint16(code).byteString(message).end();
    this.hangUp();
  }

  /** Tells the client why, and hangs up. */
  private fail(thrown: unknown): void {
    if (!this.channel.isOpen) return;
    const error = toSqlError(thrown, this.instance.logger);
    this.instance.logger.debug({ connection: this.id, host: this.host }, error.message);
    writeError(this.channel.writer, error);
    this.hangUp();
  }
}
