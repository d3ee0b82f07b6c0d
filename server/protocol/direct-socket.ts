/**
 * Shortcuts past Node's streams, which cost a short statement about as much as running it does. Both need the socket's
 * handle, which Node does not document, and both fall back to the stream where it is not as expected.
 */
import { writeSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';

interface Internals {
  _handle?: { readonly fd?: number; readonly useUserBuffer?: unknown } | null;
}

const READ_BYTES = 64 * 1024;
/** Up to this length a loop copies faster than a call into Node does. */
const MAX_LOOP_BYTES = 64;
/** Every socket reads into it, and copies out what came before it returns. */
const readBuffer = Buffer.allocUnsafeSlow(READ_BYTES);

/**
 * Takes a socket that was accepted paused. A stream allocates 64 KiB for every read, unless it is made with `onread`, for
 * which a server has no option. So the handle moves to a new socket, which emits `data` as usual.
 */
export function withSharedReadBuffer(accepted: Socket): Socket {
  const { _handle: handle } = accepted as Internals;
  if (typeof handle?.useUserBuffer !== 'function') return accepted;
  (accepted as Internals)._handle = null;
  accepted.destroy();
  const callback = (count: number) => {
    const chunk = Buffer.allocUnsafe(count);
    if (count > MAX_LOOP_BYTES) readBuffer.copy(chunk, 0, 0, count);
    else for (let at = 0; at < count; at++) chunk[at] = readBuffer[at];
    socket.emit('data', chunk);
    return true;
  };
  const options = { handle, pauseOnCreate: true, onread: { buffer: readBuffer, callback } };
  const socket = new Socket(options as SocketConstructorOpts);
  return socket;
}

/** Writes as much as the kernel takes at once, and says how much that was. The rest, and any error, is for the stream. */
export function writeDirectly(socket: Socket, buffer: Buffer, count: number): number {
  const descriptor = (socket as Internals)._handle?.fd ?? -1;
  if (descriptor < 0 || socket.writableLength > 0 || !socket.writable) return 0;
  try {
    return writeSync(descriptor, buffer, 0, count);
  } catch {
    return 0;
  }
}
