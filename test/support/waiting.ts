import { setTimeout } from 'node:timers/promises';

const PATIENCE_MS = 60_000;

/** Calls `attempt` until it neither throws nor gives `undefined` or `false`. The deadline only ends a test that is stuck. */
export async function eventually<T>(
  what: string,
  attempt: () => T | undefined | false | Promise<T | undefined | false>,
  pauseMs = 25,
): Promise<T> {
  let cause: unknown;
  for (const endMs = Date.now() + PATIENCE_MS; Date.now() < endMs; await setTimeout(pauseMs)) {
    try {
      const result = await attempt();
      if (result !== undefined && result !== false) return result;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`Gave up waiting for ${what}`, { cause });
}
