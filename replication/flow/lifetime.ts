import type { Clock, Random } from '../../engine/index.js';

const FIRST_BACKOFF_MS = 50;
const MAX_BACKOFF_MS = 1000;

/** The span of a role or a connection. Work that belongs to it sleeps here, and checks it after every `await`. */
export class Lifetime {
  private reason: Error | undefined = undefined;
  private readonly listeners = new Set<(reason: Error) => void>();

  constructor(private readonly clock: Clock) {}

  get ended(): boolean {
    return this.reason !== undefined;
  }

  check(): void {
    if (this.reason !== undefined) throw this.reason;
  }

  end(reason: Error): void {
    if (this.ended) return;
    this.reason = reason;
    for (const listener of this.listeners) listener(reason);
    this.listeners.clear();
  }

  /** Returns the function that stops the listening. */
  onEnd(listener: (reason: Error) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Wakes early if the lifetime ends. */
  sleep(delayMs: number): Promise<void> {
    if (this.ended) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel();
        stopListening();
        resolve();
      };
      const cancel = this.clock.after(delayMs, wake);
      const stopListening = this.onEnd(wake);
    });
  }

  /** Sleeps for longer after each failure, and for a random time, so that nodes do not retry in step. */
  backOff(failures: number, random: Random): Promise<void> {
    const mostMs = Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** (failures - 1));
    return this.sleep((mostMs * (1 + random())) / 2);
  }

  /** Runs `step` after every interval until the end. */
  repeat(
    intervalMs: number,
    step: () => Promise<unknown>,
    onFailure: (error: unknown) => void,
    firstMs = intervalMs,
  ): void {
    const loop = async (): Promise<void> => {
      for (await this.sleep(firstMs); !this.ended; await this.sleep(intervalMs)) {
        await step().catch((error: unknown) => this.ended || onFailure(error));
      }
    };
    void loop();
  }
}
