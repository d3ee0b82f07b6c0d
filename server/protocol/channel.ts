/** A socket seen as packets, with back-pressure both ways. */
import type { Socket } from 'node:net';
import { TLSSocket, type CipherNameAndProtocol, type SecureContext } from 'node:tls';
import { connectionLost } from '../sql/errors/connection.js';
import type { Task } from '../sql/task.js';
import { Compression } from './compression.js';
import { PacketReader, type PacketSequence } from './packet-reader.js';
import { PacketWriter } from './packet-writer.js';
import type { Payload } from './payload.js';
import { DirectSocket } from './sending/direct-socket.js';
import { sendSoon } from './sending/outbox.js';
import type { Sender } from './sending/sender.js';

/** How much a client may send ahead while its command runs. */
const MAX_READ_AHEAD_BYTES = 256 * 1024;
/** How long a client has to take our last words. */
const LINGER_MS = 1000;
const MAX_DEFERRED_BYTES = 16 * 1024;

export interface ChannelListener {
  /** Bytes have come, and no `read` is waiting for them. */
  received(): void;
  closed(): void;
}

export class Channel {
  readonly sequence: PacketSequence = { next: 0 };
  readonly writer = new PacketWriter(this.sequence);
  isOpen = true;
  /** What the wait in progress is for, and how many seconds it has lasted. */
  waiting: { readonly event: 'data' | 'drain'; seconds: number; resume(): void; fail(error: Error): void } | undefined;
  private readonly reader = new PacketReader(this.sequence);
  private compression: Compression | undefined;
  private isPaused = false;
  /** Absent under TLS. */
  private direct: DirectSocket | undefined;

  constructor(
    private socket: Socket,
    private readonly listener: ChannelListener,
  ) {
    this.direct = socket instanceof DirectSocket ? socket : undefined;
    this.attach(socket);
  }

  get isMidPayload(): boolean {
    return this.reader.isMidPayload || Boolean(this.compression?.input.length);
  }

  get tlsCipher(): CipherNameAndProtocol | undefined {
    return this.socket instanceof TLSSocket ? this.socket.getCipher() : undefined;
  }

  /** The client does not wait for our consent, so what has come since its request is the start of its TLS. */
  startTls(secureContext: SecureContext): void {
    const { socket, reader } = this;
    socket.pause().removeAllListeners('data').removeAllListeners('drain');
    socket.unshift(reader.input.take(reader.input.length));
    this.direct?.settle();
    this.direct = undefined;
    this.attach(new TLSSocket(socket, { isServer: true, secureContext }));
  }

  startCompression(): void {
    this.send();
    this.direct?.settle();
    this.compression ??= new Compression(this.socket);
    this.reader.checksOrder = false;
  }

  /** The next payload, if all of it has come. */
  poll(maxBytes: number): Payload | undefined {
    let payload = this.reader.next(maxBytes);
    while (!payload && this.inflateFrame()) payload = this.reader.next(maxBytes);
    if (!payload && this.isPaused) {
      this.isPaused = false;
      this.socket.resume();
    }
    return payload;
  }

  /** Sends what is written, and waits for the client's next payload within the same exchange. */
  *read(maxBytes: number): Task<Payload> {
    this.send();
    for (;;) {
      const payload = this.poll(maxBytes);
      if (payload) return payload;
      yield this.waitFor('data');
    }
  }

  /** Sends what is written. Returns a wait if the client has to catch up. */
  flush(): Promise<void> | undefined {
    if (!this.isOpen) throw connectionLost();
    this.send();
    return this.socket.writableNeedDrain ? this.waitFor('drain') : undefined;
  }

  /** Like `flush`, for a whole reply. A short one goes with others', unless more commands are already here. */
  reply(): Promise<void> | undefined {
    const canWait = this.isOpen && !this.compression && !this.isMidPayload && !this.socket.writableNeedDrain;
    if (!canWait || this.writer.finishedBytes > MAX_DEFERRED_BYTES) return this.flush();
    sendSoon(this);
    return undefined;
  }

  send(sender?: Sender): void {
    const { writer, direct, compression } = this;
    if (writer.finishedBytes === 0) return;
    const sent = compression ? 0 : (direct?.writeDirectly(writer.buffer, writer.finishedBytes, sender) ?? 0);
    writer.flushTo(compression ?? this.socket, sent);
  }

  /** Stops reading from a client that is far ahead of the command in progress. */
  holdBack(): void {
    if (this.isPaused || (this.compression ?? this.reader).input.length <= MAX_READ_AHEAD_BYTES) return;
    this.isPaused = true;
    this.socket.pause();
  }

  /** Sends what is written, and hangs up. What still comes in is dropped, since a reset could overtake our reply. */
  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    const { socket } = this;
    if (socket.writable) {
      this.send();
      this.direct?.settle();
      socket.end().resume();
    }
    if (!socket.destroyed) setTimeout(() => socket.destroy(), LINGER_MS).unref();
    this.waiting?.fail(connectionLost());
    this.waiting = undefined;
    this.listener.closed();
  }

  private attach(socket: Socket): void {
    this.socket = socket;
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('drain', () => this.wake('drain'));
    socket.on('error', () => this.close());
    socket.on('close', () => this.close());
    socket.resume();
  }

  /** One at a time, since a frame of a few bytes may hold megabytes. */
  private inflateFrame(): boolean {
    const contents = this.compression?.next();
    if (contents) this.reader.input.push(contents);
    return contents !== undefined;
  }

  private receive(chunk: Buffer): void {
    if (!this.isOpen) return;
    // A reply that is still waiting goes first, so that the outbox never finds the next one half written.
    this.send();
    (this.compression ?? this.reader).input.push(chunk);
    if (this.waiting?.event === 'data') this.wake('data');
    else this.listener.received();
  }

  private waitFor(event: 'data' | 'drain'): Promise<void> {
    if (!this.isOpen) throw connectionLost();
    return new Promise((resume, fail) => (this.waiting = { event, seconds: 0, resume, fail }));
  }

  private wake(event: 'data' | 'drain'): void {
    if (this.waiting?.event !== event) return;
    this.waiting.resume();
    this.waiting = undefined;
  }
}
