/** A socket seen as packets, with back-pressure both ways. */
import type { Socket } from 'node:net';
import { connectionLost } from '../sql/errors/connection.js';
import type { Task } from '../sql/task.js';
import { PacketReader, type PacketSequence } from './packet-reader.js';
import { PacketWriter } from './packet-writer.js';
import type { Payload } from './payload.js';

/** How much a client may send ahead while its command runs. */
const MAX_READ_AHEAD_BYTES = 256 * 1024;
/** How long a client has to take our last words. */
const LINGER_MS = 1000;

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
  private isPaused = false;

  constructor(
    private readonly socket: Socket,
    private readonly listener: ChannelListener,
  ) {
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('drain', () => this.wake('drain'));
    socket.on('error', () => this.close());
    socket.on('close', () => this.close());
    socket.resume();
  }

  get isMidPayload(): boolean {
    return this.reader.isMidPayload;
  }

  /** The next payload, if all of it has come. */
  poll(maxBytes: number): Payload | undefined {
    const payload = this.reader.next(maxBytes);
    if (!payload && this.isPaused) {
      this.isPaused = false;
      this.socket.resume();
    }
    return payload;
  }

  /** Sends what is written, and waits for the client's next payload within the same exchange. */
  *read(maxBytes: number): Task<Payload> {
    this.writer.flushTo(this.socket);
    for (;;) {
      const payload = this.poll(maxBytes);
      if (payload) return payload;
      yield this.waitFor('data');
    }
  }

  /** Sends what is written. Returns a wait if the client has to catch up. */
  flush(): Promise<void> | undefined {
    if (!this.isOpen) throw connectionLost();
    this.writer.flushTo(this.socket);
    return this.socket.writableNeedDrain ? this.waitFor('drain') : undefined;
  }

  /** Stops reading from a client that is far ahead of the command in progress. */
  holdBack(): void {
    if (this.isPaused || this.reader.bufferedBytes <= MAX_READ_AHEAD_BYTES) return;
    this.isPaused = true;
    this.socket.pause();
  }

  /** Sends what is written, and hangs up. What still comes in is dropped, since a reset could overtake our reply. */
  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    const { socket } = this;
    if (socket.writable) {
      this.writer.flushTo(socket);
      socket.end().resume();
    }
    if (!socket.destroyed) setTimeout(() => socket.destroy(), LINGER_MS).unref();
    this.waiting?.fail(connectionLost());
    this.waiting = undefined;
    this.listener.closed();
  }

  private receive(chunk: Buffer): void {
    if (!this.isOpen) return;
    this.reader.push(chunk);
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
