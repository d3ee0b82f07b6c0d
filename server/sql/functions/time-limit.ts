/** Stops a match that would hold up the server. It costs a watchdog thread, so only what may be slow comes here. */
import { createContext, Script } from 'node:vm';
import { patternTimedOut } from '../errors/functions.js';

const LIMIT_MS = 1000;

/** Only a script can be given a time limit. This one's text is fixed. */
const RUN_WORK = new Script('work()');

let context: { work?: () => unknown } | undefined;

/** `work` may be cut off anywhere, without running its `finally` blocks. */
export function withinTimeLimit<T>(work: () => T): T {
  context ??= createContext();
  context.work = work;
  try {
    return RUN_WORK.runInContext(context, { timeout: LIMIT_MS }) as T;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? patternTimedOut() : error;
  } finally {
    context.work = undefined;
  }
}
