/**
 * Shortcuts past Node's streams, which cost a short statement about as much as running it does. They need the socket's
 * handle, which Node does not document, and a socket stays a plain stream where that is not as expected.
 */
import { Socket, type SocketConstructorOpts } from 'node:net';
import type { Recipient, Sender } from './sender.js';
import { tryWrite } from './try-write.js';

interface Handle {
  readonly fd?: number;
  readonly useUserBuffer?: unknown;
}

interface Internals {
  _handle?: Handle | null;
}

const READ_BYTES = 64 * 1024;
/** Up to this length a loop copies faster than a call into Node does. */
const MAX_LOOP_BYTES = 64;
/** Every socket reads into it, and copies out what came before it returns. */
const readBuffer = Buffer.allocUnsafeSlow(READ_BYTES);

export class DirectSocket extends Socket implements Recipient {
  private sender: Sender | undefined = undefined;
  /** The latest that has been given to `sender`. */
  private lastReply = 0;

  /**
   * Takes a socket that was accepted paused. A stream allocates 64 KiB for every read, unless it is made with `onread`,
   * for which a server has no option. So the handle moves to a new socket, which emits `data` as usual.
   */
  static takeOver(accepted: Socket): Socket {
    const { _handle: handle } = accepted as Internals;
    if (typeof handle?.useUserBuffer !== 'function') return accepted;
    (accepted as Internals)._handle = null;
    accepted.destroy();
    const callback = (count: number) => {
      socket.emit('data', copyOfRead(count));
      return true;
    };
    const options = { handle, pauseOnCreate: true, onread: { buffer: readBuffer, callback } };
    const socket = new DirectSocket(options as SocketConstructorOpts);
    return socket;
  }

  /** Says how many bytes it has dealt with. The rest is for the stream. */
  writeDirectly(buffer: Buffer, count: number, offered: Sender | undefined): number {
    // A client can answer before the thread has noted that it is done, and to queue is quicker than to wait for that.
    const sender = offered ?? (this.sender?.isOutstanding(this.lastReply) ? this.sender : undefined);
    const reply = this.isClear ? sender?.queue(this, this.descriptor, buffer, count) : undefined;
    if (reply === undefined) {
      this.settle();
      return this.isClear ? tryWrite(this.descriptor, buffer, 0, count) : 0;
    }
    this.sender = sender;
    this.lastReply = reply;
    if (!offered) sender?.flush();
    return count;
  }

  /** Call before writing to the stream. */
  settle(): void {
    const { sender } = this;
    this.sender = undefined;
    sender?.settle(this.lastReply);
  }

  writeRest(bytes: Buffer): void {
    if (this.writable) this.write(bytes);
  }

  override _final(callback: (error?: Error | null) => void): void {
    this.settle();
    super._final(callback);
  }

  /** The descriptor is about to be closed, and may then be given to another client. */
  override _destroy(error: Error | null, callback: (error?: Error | null) => void): void {
    this.settle();
    super._destroy(error, callback);
  }

  private get descriptor(): number {
    return (this as Internals)._handle?.fd ?? -1;
  }

  /** Whether nothing in the stream has to go first. */
  private get isClear(): boolean {
    return this.writableLength === 0 && this.writable && this.descriptor >= 0;
  }
}

function copyOfRead(count: number): Buffer {
  const chunk = Buffer.allocUnsafe(count);
  if (count > MAX_LOOP_BYTES) readBuffer.copy(chunk, 0, 0, count);
  else for (let at = 0; at < count; at++) chunk[at] = readBuffer[at];
  return chunk;
}
