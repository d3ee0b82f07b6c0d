/**
 * Replies on their way from the main thread to the one that sends them, in shared memory. Each is numbered, and the
 * numbers wrap around. The main thread alone counts `QUEUED`; the sender counts `SENT`, unless it has halted.
 */
export const SLOTS = 64;
export const SLOT_BYTES = 16 * 1024;

/** The words of `Ring.state`. Those that different threads write lie in different cache lines. */
export const QUEUED = 0;
export const SENT = 16;
export const IS_IDLE = 17;
/** Set by the sender when a socket has not taken a whole reply, and cleared once the main thread has taken over. */
export const IS_HALTED = 18;
/** How much of that reply it did take. */
export const HALTED_AT_BYTES = 19;
/** Counts every change of `SENT` or `IS_HALTED` by the sender, for the main thread to wait on. */
export const STEPS = 20;
const STATE_WORDS = 32;

export interface Ring {
  readonly state: Int32Array;
  /** By slot. */
  readonly descriptors: Int32Array;
  readonly lengths: Int32Array;
  readonly bytes: Uint8Array;
}

export function newRing(): Ring {
  const words = (count: number) => new Int32Array(new SharedArrayBuffer(4 * count));
  const bytes = new Uint8Array(new SharedArrayBuffer(SLOTS * SLOT_BYTES));
  return { state: words(STATE_WORDS), descriptors: words(SLOTS), lengths: words(SLOTS), bytes };
}

export function slotOf(reply: number): number {
  return reply & (SLOTS - 1);
}
