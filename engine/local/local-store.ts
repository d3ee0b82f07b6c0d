import { join } from 'node:path';
import { EngineError } from '../errors.js';
import { type Host, randomHex } from '../host/host.js';
import type { TableStore } from '../table-store.js';
import type { Keeper } from './keeper.js';

const PROCESS_ID_DIGITS = 12;

/** A directory that holds the only copy of every file. */
export class LocalStore implements TableStore {
  private readonly processId: string;
  private prefixes = 0;
  private removals: Promise<void> = Promise.resolve();

  constructor(
    private readonly host: Host,
    readonly directory: string,
    private readonly keeper: Keeper | undefined,
  ) {
    this.processId = randomHex(host.random, PROCESS_ID_DIGITS);
  }

  newPrefix(): string {
    return `${this.processId}-${this.prefixes++}`;
  }

  isLocal(): boolean {
    return true;
  }

  fetch(name: string): Promise<Buffer> {
    return Promise.reject(new EngineError('corruption', `${name} has no other copy`));
  }

  hold(): Promise<() => void> {
    return Promise.resolve(() => {});
  }

  added(): void {}

  /** Files go one at a time, so that the log's syncs never queue behind them. */
  released(name: string): void {
    if (this.keeper?.keepFile(name)) return;
    const path = join(this.directory, name);
    this.removals = this.removals
      .then(() => this.host.disk.remove(path))
      .catch((error: unknown) => this.host.logger.warn({ err: error }, `Cannot remove ${path}`));
  }

  damaged(): boolean {
    return false;
  }

  /** Resolves when the files released so far are gone. */
  settled(): Promise<void> {
    return this.removals;
  }
}
