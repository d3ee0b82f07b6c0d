/**
 * How a replica asks whether the primary is still there. Nodes have no accounts on each other, so it goes by the
 * greeting, which a frozen process does not send and which says whether its sender takes writes.
 */
import { connect } from 'node:net';
import { addAbortSignal } from 'node:stream';
import { isReadOnlyGreeting } from '../protocol/handshake.js';
import { parseAddress } from './address.js';

const PROBE_TIMEOUT_MS = 500;
const HEADER_BYTES = 4;
const MAX_GREETING_BYTES = 1024;

export async function probePrimary(text: string): Promise<boolean> {
  const address = parseAddress(text);
  if (!address) return false;
  const socket = addAbortSignal(AbortSignal.timeout(PROBE_TIMEOUT_MS), connect(address));
  let packet = Buffer.alloc(0);
  try {
    for await (const chunk of socket) {
      packet = Buffer.concat([packet, chunk as Buffer]);
      if (packet.length > MAX_GREETING_BYTES) return false;
      const isWhole = packet.length > HEADER_BYTES && packet.length >= HEADER_BYTES + packet.readUIntLE(0, 3);
      // An error in its place, such as "too many connections", is a sign of life too.
      if (isWhole) return !isReadOnlyGreeting(packet.subarray(HEADER_BYTES));
    }
  } catch {
    // Refused, reset or timed out: each is the answer no.
  }
  return false;
}
