/**
 * The one way in which synchronous code waits.
 *
 * A call that needs a lock, or a block that is not local, throws `Pending`. It has then changed nothing that its
 * caller can see, and is made again once `ready` resolves. If `ready` rejects, the call has failed with that error.
 * So the common path costs no promise, and a wait never holds up the thread.
 */
export class Pending extends Error {
  constructor(readonly ready: Promise<unknown>) {
    // Waiting is routine, and a stack trace would be most of its cost.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super('The operation has to wait');
    Error.stackTraceLimit = limit;
  }
}

/** Calls `operation` until it no longer has to wait. */
export async function untilDone<T>(operation: () => T): Promise<T> {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      await error.ready;
    }
  }
}
