/** The entry point of the thread that sends replies. It never waits for a socket: it halts, and tells the main thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { HALTED_AT_BYTES, IS_HALTED, IS_IDLE, QUEUED, type Ring, SENT, SLOT_BYTES, slotOf, STEPS } from './ring.js';
import { tryWrite } from './try-write.js';

const { state, descriptors, lengths, bytes } = workerData as Ring;

function send(reply: number): void {
  const slot = slotOf(reply);
  const written = tryWrite(descriptors[slot], bytes, slot * SLOT_BYTES, lengths[slot]);
  const isWhole = written === lengths[slot];
  if (isWhole) {
    Atomics.store(state, SENT, reply + 1);
  } else {
    state[HALTED_AT_BYTES] = written;
    Atomics.store(state, IS_HALTED, 1);
  }
  Atomics.add(state, STEPS, 1);
  Atomics.notify(state, STEPS);
  if (isWhole) return;
  parentPort?.postMessage('halted');
  Atomics.wait(state, IS_HALTED, 1);
}

parentPort?.postMessage('ready');
for (;;) {
  const reply = Atomics.load(state, SENT);
  if (reply !== Atomics.load(state, QUEUED)) {
    send(reply);
    continue;
  }
  Atomics.store(state, IS_IDLE, 1);
  Atomics.wait(state, QUEUED, reply);
  Atomics.store(state, IS_IDLE, 0);
}
