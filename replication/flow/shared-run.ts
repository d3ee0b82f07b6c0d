/** Runs a task for many callers, one run at a time. A caller gets a run that starts after its call, so never old news. */
export class SharedRun {
  private last: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined = undefined;

  constructor(private readonly task: () => Promise<void>) {}

  run(): Promise<void> {
    if (this.next !== undefined) return this.next;
    const next = this.last.then(() => {
      this.next = undefined;
      return this.task();
    });
    this.last = next.catch(() => {});
    return (this.next = next);
  }
}
