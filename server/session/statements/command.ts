import type { Executable, Frame } from '../../sql/context.js';
import type { Task } from '../../sql/task.js';
import type { Session } from '../session.js';

/** Every frame is made by a session. The SQL layer is shown only a part of it. */
export function sessionOf(frame: Frame): Session {
  return frame.session as Session;
}

/** A statement that acts on the session or the server, and gives no rows. */
export function command(act: (session: Session, frame: Frame) => Task<void> | void): Executable {
  return {
    *run(frame) {
      const task = act(sessionOf(frame), frame);
      if (task) yield* task;
      return { affectedRows: 0 };
    },
  };
}

export function* waitIfNeeded(wait: Promise<unknown> | undefined): Task<void> {
  if (wait) yield wait;
}
