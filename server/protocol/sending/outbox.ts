/**
 * Replies that are ready, sent together once the sockets that had something to say have all been read. Waking a client
 * is the dearest part of a short statement, and several wake-ups in a row cost less than the same ones spread out.
 * A busy server leaves them to another thread. A lone reply is sent at once, which is quicker than waking that thread.
 */
import { availableParallelism } from 'node:os';
import { Sender } from './sender.js';

const MAX_WAITING = 8;
/** A thread is worth its memory once this many replies have had company. */
const GROUPED_REPLIES_BEFORE_THREAD = availableParallelism() > 1 ? 1000 : Infinity;

interface Reply {
  send(sender?: Sender): void;
}

let waiting: Reply[] = [];
let isScheduled = false;
let groupedReplies = 0;
let sharedSender: Sender | undefined;

export function sendSoon(reply: Reply): void {
  if (waiting.push(reply) >= MAX_WAITING) return sendAll();
  if (isScheduled) return;
  isScheduled = true;
  setImmediate(() => {
    isScheduled = false;
    sendAll();
  });
}

function sendAll(): void {
  const replies = waiting;
  waiting = [];
  const sender = replies.length > 1 ? senderFor(replies.length) : undefined;
  for (const reply of replies) reply.send(sender);
  sender?.flush();
}

function senderFor(replies: number): Sender | undefined {
  groupedReplies += replies;
  return groupedReplies < GROUPED_REPLIES_BEFORE_THREAD ? undefined : (sharedSender ??= new Sender());
}
