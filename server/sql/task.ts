/**
 * How a statement suspends.
 *
 * A statement is a synchronous generator that yields a promise whenever it has to wait: for a lock, a block that is not
 * local, a full socket, or the next time slice. One that never waits runs to its end without touching a promise.
 * Plain functions below it (engine calls, compiled expressions) throw `Pending` instead, and `retry` bridges the two.
 */
import { Pending } from '../../engine/index.js';
import type { Row } from './values/value.js';

/** Resumed when the promise resolves; a rejection is thrown into it. */
export type Task<T> = Generator<Promise<unknown>, T, void>;

/** Batches of rows, and waits between them that the consumer passes on. A batch and its rows become the consumer's. */
export type Rows = Generator<Row[] | Promise<unknown>, void, void>;

/** In a `catch`: what to yield before trying again. Anything but a wait is thrown on. */
export function waitOf(error: unknown): Promise<unknown> {
  if (error instanceof Pending) return error.ready;
  throw error;
}

/** Calls `operation` until it no longer throws `Pending`. */
export function* retry<T>(operation: () => T): Task<T> {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      yield waitOf(error);
    }
  }
}

/** The task's form of `await`. */
export function* awaited<T>(promise: Promise<T>): Task<T> {
  let result: T | undefined;
  yield promise.then((value) => (result = value));
  return result as T;
}

/** Yields a wait, if there is one. */
export function* waitFor(wait: Promise<void> | undefined): Task<void> {
  if (wait) yield wait;
}

/** Runs a task, and returns a promise only if it has to wait. */
export function run<T>(task: Task<T>): T | Promise<T> {
  const step = task.next();
  return step.done ? step.value : new Promise((resolve, reject) => resume(task, step.value, resolve, reject));
}

/** Takes a task from its first wait to its end. */
export function resume<T>(
  task: Task<T>,
  wait: Promise<unknown>,
  onResult: (result: T) => void,
  onError: (error: unknown) => void,
): void {
  const advance = (failure?: { readonly error: unknown }) => {
    let step: IteratorResult<Promise<unknown>, T>;
    try {
      step = failure ? task.throw(failure.error) : task.next();
    } catch (error) {
      return onError(error);
    }
    if (step.done) onResult(step.value);
    else resume(task, step.value, onResult, onError);
  };
  wait.then(
    () => advance(),
    (error: unknown) => advance({ error }),
  );
}
