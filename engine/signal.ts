/** Lets any number of waiters wait for the next time that something happens. It costs nothing while nobody waits. */
export class Signal {
  private waiting: { promise: Promise<void>; resolve: () => void; reject: (error: Error) => void } | undefined;

  next(): Promise<void> {
    if (this.waiting !== undefined) return this.waiting.promise;
    let resolve!: () => void;
    let reject!: (error: Error) => void;
    const promise = new Promise<void>((onResolve, onReject) => {
      resolve = onResolve;
      reject = onReject;
    });
    this.waiting = { promise, resolve, reject };
    return promise;
  }

  fire(): void {
    this.waiting?.resolve();
    this.waiting = undefined;
  }

  fail(error: Error): void {
    // Whoever asked for the promise may have lost interest.
    this.waiting?.promise.catch(() => {});
    this.waiting?.reject(error);
    this.waiting = undefined;
  }
}
