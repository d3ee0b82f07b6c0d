/**
 * The rows of temporary tables lie in ordinary column families, which only their session knows. Each is named after
 * its owner, so that those whose owner is gone, with a crash or a failover, can be found and dropped.
 */
import { randomUUID } from 'node:crypto';
import { EngineError, untilDone, type Database } from '../../../engine/index.js';

const PREFIX = 'temporary/';

export class TemporaryFamilies {
  private readonly owners = new Set<string>();
  private wasWritable = false;
  private sweeping = Promise.resolve();

  constructor(private readonly engine: Database) {}

  /** Gives a new owner the prefix of its families' names. */
  register(): string {
    const owner = `${PREFIX}${randomUUID()}/`;
    this.owners.add(owner);
    return owner;
  }

  release(owner: string): Promise<void> | undefined {
    this.owners.delete(owner);
    return this.sweep();
  }

  sweepIfPromoted(): Promise<void> | undefined {
    if (this.engine.writable === this.wasWritable) return undefined;
    this.wasWritable = this.engine.writable;
    return this.sweep();
  }

  /** One sweep runs at a time, or two would drop the same family. */
  private sweep(): Promise<void> | undefined {
    if (this.orphans().length === 0) return undefined;
    return (this.sweeping = this.sweeping.then(() => this.dropOrphans()));
  }

  private async dropOrphans(): Promise<void> {
    const transaction = this.engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
    try {
      for (const { id } of this.orphans()) await untilDone(() => transaction.dropFamily(id));
      await transaction.commit();
    } catch (error) {
      // Orphans do no harm, and the next sweep finds them again.
      if (!(error instanceof EngineError)) throw error;
    } finally {
      transaction.rollback();
    }
  }

  private orphans() {
    if (!this.engine.writable) return [];
    const isOrphan = (name: string) => !this.owners.has(name.slice(0, name.indexOf('/', PREFIX.length) + 1));
    return this.engine.families().filter(({ name }) => name.startsWith(PREFIX) && isOrphan(name));
  }
}
