/**
 * Short strings repeat: flags, codes, names of states. Finding one among those read lately is faster than the call into
 * Node that makes a new one, and gives a string whose hash is already known.
 */
export const MAX_SHORT_TEXT_BYTES = 24;

const SLOTS = 4096;
const recent: string[] = Array.from({ length: SLOTS }, () => '');

/** Nothing if the bytes are not all ASCII. */
export function readShortText(buffer: Buffer, start: number, end: number): string | undefined {
  let hash = 0;
  let allBits = 0;
  for (let at = start; at < end; at++) {
    hash = (Math.imul(hash, 31) + buffer[at]) | 0;
    allBits |= buffer[at];
  }
  if (allBits >= 0x80) return undefined;

  const slot = hash & (SLOTS - 1);
  const known = recent[slot];
  let same = known.length === end - start ? 0 : -1;
  while (same >= 0 && same < known.length && known.charCodeAt(same) === buffer[start + same]) same++;
  return same === end - start ? known : (recent[slot] = buffer.toString('latin1', start, end));
}
