/**
 * Replies that are ready, sent together once the sockets that had something to say have all been read. Waking a client
 * is the dearest part of a short statement, and several wake-ups in a row cost less than the same ones spread out.
 */
const MAX_WAITING = 8;

interface Sender {
  send(): void;
}

let waiting: Sender[] = [];
let isScheduled = false;

export function sendSoon(sender: Sender): void {
  if (waiting.push(sender) >= MAX_WAITING) return sendAll();
  if (isScheduled) return;
  isScheduled = true;
  setImmediate(() => {
    isScheduled = false;
    sendAll();
  });
}

function sendAll(): void {
  const senders = waiting;
  waiting = [];
  for (const sender of senders) sender.send();
}
