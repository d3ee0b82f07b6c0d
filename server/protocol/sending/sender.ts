/**
 * Has another thread make the system calls that send replies, which are a third of a short statement's cost. That
 * thread knows a socket only by its descriptor. So before a socket is written in any other way, or closed, its owner
 * has to `settle` the last reply that it queued.
 */
import { startWorker } from '../../../engine/index.js';
import {
  HALTED_AT_BYTES,
  IS_HALTED,
  IS_IDLE,
  newRing,
  QUEUED,
  SENT,
  SLOT_BYTES,
  slotOf,
  SLOTS,
  STEPS,
} from './ring.js';

export interface Recipient {
  /** Gives back, in order, what the thread has not sent. */
  writeRest(bytes: Buffer): void;
}

export class Sender {
  private readonly ring = newRing();
  private readonly recipients = new Array<Recipient | undefined>(SLOTS).fill(undefined);
  private readonly thread = startWorker(new URL('./sender-thread.js', import.meta.url), this.ring);
  private isReady = false;
  private queued = 0;

  constructor() {
    this.thread.on('message', () => {
      this.isReady = true;
      this.takeOverIfHalted();
    });
    // It can fail only to start, and replies then go on being sent without it.
    this.thread.on('error', () => {});
    this.thread.unref();
  }

  /** Returns the number of the reply, or nothing if the caller has to send it. It goes at the next `flush`. */
  queue(recipient: Recipient, descriptor: number, buffer: Buffer, count: number): number | undefined {
    const { state, descriptors, lengths, bytes } = this.ring;
    const reply = this.queued;
    if (!this.isReady || count > SLOT_BYTES || ((reply - Atomics.load(state, SENT)) | 0) === SLOTS) return undefined;
    const slot = slotOf(reply);
    buffer.copy(bytes, slot * SLOT_BYTES, 0, count);
    descriptors[slot] = descriptor;
    lengths[slot] = count;
    this.recipients[slot] = recipient;
    this.queued = (reply + 1) | 0;
    return reply;
  }

  flush(): void {
    const { state } = this.ring;
    Atomics.store(state, QUEUED, this.queued);
    if (Atomics.load(state, IS_IDLE) === 1) Atomics.notify(state, QUEUED);
  }

  /** Returns once the reply has been sent or given back. The thread's writes never block, so that is soon. */
  settle(reply: number): void {
    const { state } = this.ring;
    for (let steps = Atomics.load(state, STEPS); this.isOutstanding(reply); steps = Atomics.load(state, STEPS)) {
      this.flush();
      if (!this.takeOverIfHalted()) Atomics.wait(state, STEPS, steps);
    }
  }

  isOutstanding(reply: number): boolean {
    const sent = Atomics.load(this.ring.state, SENT);
    return (reply - sent) >>> 0 < (this.queued - sent) >>> 0;
  }

  /** Gives back every reply from the one at which the thread halted, since any of them may be for the same socket. */
  private takeOverIfHalted(): boolean {
    const { state, lengths, bytes } = this.ring;
    if (Atomics.load(state, IS_HALTED) === 0) return false;
    const unsent: [Recipient, Buffer][] = [];
    let start = state[HALTED_AT_BYTES];
    for (let reply = state[SENT]; reply !== this.queued; reply = (reply + 1) | 0, start = 0) {
      const slot = slotOf(reply);
      const rest = bytes.subarray(slot * SLOT_BYTES + start, slot * SLOT_BYTES + lengths[slot]);
      unsent.push([this.recipients[slot]!, Buffer.from(rest)]);
    }
    Atomics.store(state, QUEUED, this.queued);
    Atomics.store(state, SENT, this.queued);
    Atomics.store(state, IS_HALTED, 0);
    Atomics.notify(state, IS_HALTED);
    for (const [recipient, rest] of unsent) recipient.writeRest(rest);
    return true;
  }
}
