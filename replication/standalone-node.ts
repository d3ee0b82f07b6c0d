import type { Engine } from '../engine/index.js';
import { ReplicationError } from './errors.js';
import type { History } from './history/history.js';
import type { Node, NodeStatus } from './node.js';
import type { Repairs } from './repair/repairs.js';

/** A database in a plain directory, which is always its own primary. */
export class StandaloneNode implements Node {
  constructor(
    readonly engine: Engine,
    readonly history: History,
    readonly repairs: Repairs,
    private readonly nodeId: string,
    private readonly address: string,
  ) {}

  status(): NodeStatus {
    const { engine, nodeId } = this;
    return {
      nodeId,
      databaseId: engine.manifest.databaseId,
      role: 'standalone',
      epoch: 0,
      primaryId: nodeId,
      primaryAddress: this.address,
      sequence: engine.visibleSequence,
      lagMs: 0,
      ready: true,
      bucket: undefined,
    };
  }

  promote(): Promise<void> {
    return Promise.resolve();
  }

  stepDown(): Promise<void> {
    return Promise.reject(new ReplicationError('refused', 'A node without an object store has no primary to follow'));
  }

  catchUp(): undefined {
    return undefined;
  }

  async close(): Promise<void> {
    this.repairs.stop();
    await this.history.close();
    await this.engine.close();
  }
}
