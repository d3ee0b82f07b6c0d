/**
 * How an expression waits. Expressions are plain closures, but a subquery or a stored function inside one is a task.
 * When that task has to wait, it is put aside in the frame and `Pending` is thrown. The operator evaluates the
 * expression again afterwards, and the task goes on from where it was. Nothing else in the expression happens twice,
 * because the arguments of the calls around it keep their values until those calls finish.
 */
import { Pending } from '../../../../engine/index.js';
import type { Frame } from '../../context.js';
import type { Task } from '../../task.js';
import type { Evaluate } from '../../values/operand.js';
import type { Row, Value } from '../../values/value.js';

interface Suspended<T> {
  readonly task: Task<T>;
  failure?: { readonly error: unknown };
}

/** Turns a task into a function that throws `Pending`. `start` may itself throw it. */
export function resumable<T>(start: (row: Row, frame: Frame) => Task<T>): (row: Row, frame: Frame) => T {
  // A task that is never taken up again still has to undo what it has set up, such as a stored function's settings.
  const endWithStatement = oncePerStatement((_, frame) => {
    frame.defer(() => (frame.state.get(resume) as Suspended<unknown> | undefined)?.task.return(undefined));
    return true;
  });

  function resume(row: Row, frame: Frame): T {
    const earlier = frame.state.get(resume) as Suspended<T> | undefined;
    if (earlier) frame.state.delete(resume);
    const task = earlier?.task ?? start(row, frame);
    const step = earlier?.failure ? task.throw(earlier.failure.error) : task.next();
    if (step.done) return step.value;

    const suspended: Suspended<T> = { task };
    frame.state.set(resume, suspended);
    endWithStatement(row, frame);
    throw new Pending(step.value.catch((error: unknown) => (suspended.failure = { error })));
  }
  return resume;
}

/** Computes once in each execution. */
export function oncePerStatement<T>(compute: (row: Row, frame: Frame) => T): (row: Row, frame: Frame) => T {
  // A scan asks for each of its rows, so from the second time on the answer is kept nearer than the frame's map.
  let recent: { readonly frame: Frame; readonly value: T } | undefined;
  const forget = () => void (recent = undefined);
  return function cached(row, frame) {
    if (recent?.frame === frame) return recent.value;
    let value = frame.state.get(cached) as T | undefined;
    if (value === undefined) frame.state.set(cached, (value = compute(row, frame)));
    else if (!recent) {
      recent = { frame, value };
      frame.defer(forget);
    }
    return value;
  };
}

/** Computes again only when one of `slots` has changed. A join gives the rows that share a left row one after another. */
export function oncePerRun<T>(
  slots: readonly number[],
  compute: (row: Row, frame: Frame) => T,
): (row: Row, frame: Frame) => T {
  return function cached(row, frame) {
    const last = frame.state.get(cached) as { readonly values: Row; readonly result: T } | undefined;
    if (last && slots.every((slot, position) => Object.is(row[slot], last.values[position]))) return last.result;
    const result = compute(row, frame);
    frame.state.set(cached, { values: slots.map((slot) => row[slot]), result });
    return result;
  };
}

/** The values of one call's arguments, kept while the call is suspended. */
export class KeptArguments {
  keep(evaluate: Evaluate): Evaluate {
    return (row, frame) => {
      const kept = this.valuesIn(frame);
      let value = kept.get(evaluate);
      if (value === undefined) kept.set(evaluate, (value = evaluate(row, frame)));
      return value;
    };
  }

  /** Wraps the call itself. */
  releaseAfter(call: Evaluate): Evaluate {
    return (row, frame) => {
      let waiting = false;
      try {
        return call(row, frame);
      } catch (error) {
        waiting = error instanceof Pending;
        throw error;
      } finally {
        if (!waiting) frame.state.delete(this);
      }
    };
  }

  private valuesIn(frame: Frame): Map<Evaluate, Value> {
    let kept = frame.state.get(this) as Map<Evaluate, Value> | undefined;
    if (!kept) frame.state.set(this, (kept = new Map<Evaluate, Value>()));
    return kept;
  }
}
