/** Functions that wait, and the rest of those on named locks. KILL and `max_execution_time` end any wait. */
import type { Frame, SessionState, WaitingFunction } from '../../context.js';
import { wrongLockName } from '../../errors/functions.js';
import { wrongArguments } from '../../errors/query.js';
import type { Task } from '../../task.js';
import { characterCount, converter } from '../../values/index.js';
import { BIGINT, DOUBLE, UNSIGNED_BIGINT } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { type Chapter, define, perCall, scalar } from '../define.js';
import { word } from '../parameters.js';
import { integerType, systemText } from '../results.js';
import type { Call } from '../types.js';
import { NamedLocks } from './named-locks.js';

const MAX_NAME_LENGTH = 64;
/** The longest that a timer runs. A longer wait has no end. */
const MAX_TIMER_MS = 2 ** 31 - 1;
const FLAG = integerType(1);

const locksByServer = new WeakMap<object, NamedLocks>();
const cleanups = new WeakMap<SessionState, () => void>();

export const WAITING: Chapter = {
  sleep: perCall(define(1, 1, sleep)),
  get_lock: perCall(define(2, 2, getLock)),
  release_lock: onLock(FLAG, (locks, name, connection) =>
    locks.ownerOf(name) === undefined ? null : Number(locks.release(name, connection)),
  ),
  is_free_lock: onLock(FLAG, (locks, name) => Number(locks.ownerOf(name) === undefined)),
  is_used_lock: onLock(UNSIGNED_BIGINT, (locks, name) => locks.ownerOf(name) ?? null),
  release_all_locks: perCall(
    scalar([], UNSIGNED_BIGINT, (frame) => locksOf(frame).releaseAll(frame.session.connectionId)),
  ),
};

function sleep({ args }: Call): WaitingFunction {
  const toSeconds = converter(args[0].type, DOUBLE);
  return {
    type: BIGINT,
    nullable: false,
    *call([given], frame) {
      const seconds = given === null ? -1 : (toSeconds(given, frame) as number);
      if (seconds < 0) frame.complain(wrongArguments('sleep.'));
      if (seconds > 0) yield* waitAtMost(seconds, frame);
      return 0;
    },
  };
}

/** A negative timeout is no timeout. */
function getLock({ args }: Call): WaitingFunction {
  const toText = converter(args[0].type, systemText(MAX_NAME_LENGTH));
  const toSeconds = converter(args[1].type, DOUBLE);
  return {
    type: FLAG,
    nullable: true,
    *call([given, timeout], frame) {
      const name = lockName(given === null ? null : toText(given, frame));
      const seconds = timeout === null ? 0 : (toSeconds(timeout, frame) as number);
      const locks = locksOf(frame);
      const { connectionId } = frame.session;
      releaseOnDisconnect(locks, frame.session);
      if (locks.tryAcquire(name, connectionId)) return 1;
      if (seconds === 0) return 0;
      frame.defer(() => locks.stopWaiting(connectionId));
      yield* waitAtMost(seconds < 0 ? Infinity : seconds, frame, locks.enqueue(name, connectionId));
      locks.stopWaiting(connectionId);
      return Number(locks.ownerOf(name) === connectionId);
    },
  };
}

function onLock(type: WaitingFunction['type'], act: (locks: NamedLocks, name: string, connection: number) => Value) {
  return perCall(
    define(1, 1, ({ args }) => {
      const name = word.read(args[0]);
      return {
        type,
        nullable: true,
        evaluate: (row, frame) => act(locksOf(frame), lockName(name.evaluate(row, frame)), frame.session.connectionId),
      };
    }),
  );
}

function* waitAtMost(seconds: number, frame: Frame, event?: Promise<void>): Task<void> {
  let timer: NodeJS.Timeout | undefined;
  const elapsed = new Promise<void>((resolve) => {
    if (seconds * 1000 <= MAX_TIMER_MS) timer = setTimeout(resolve, seconds * 1000);
  });
  yield frame.interruptible(event ? Promise.race([event, elapsed]) : elapsed).finally(() => clearTimeout(timer));
}

function lockName(value: Value): string {
  const name = value as string | null;
  if (!name || characterCount(name) > MAX_NAME_LENGTH) throw wrongLockName(name?.slice(0, 192) ?? 'NULL');
  return name.toLowerCase();
}

function locksOf({ engine }: Frame): NamedLocks {
  let locks = locksByServer.get(engine);
  if (!locks) locksByServer.set(engine, (locks = new NamedLocks()));
  return locks;
}

function releaseOnDisconnect(locks: NamedLocks, session: SessionState): void {
  const cleanup = cleanups.get(session) ?? (() => void locks.releaseAll(session.connectionId));
  cleanups.set(session, cleanup);
  session.defer(cleanup);
}
