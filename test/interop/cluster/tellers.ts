import type { Bank } from '../../crash/bank.js';
import type { ServerProcess } from '../../support/server.js';

const TELLER_COUNT = 8;

/** Clients that move money on one node. Each goes on until its first error, so a frozen node keeps them waiting. */
export class Tellers {
  /** When the first transfer was acknowledged, on the monotonic clock. */
  readonly firstTransfer: Promise<number>;
  readonly errors: unknown[] = [];
  private readonly all: Promise<unknown>;
  private isStopped = false;

  constructor(bank: Bank, node: ServerProcess) {
    let acknowledged!: (atMs: number) => void;
    const first = new Promise<number>((resolve) => (acknowledged = resolve));
    const work = async () => {
      const connection = await node.connect({ database: 'bank' });
      try {
        while (!this.isStopped) if (await bank.transfer(connection)) acknowledged(performance.now());
      } finally {
        connection.destroy();
      }
    };
    this.all = Promise.all(
      Array.from({ length: TELLER_COUNT }, () => work().catch((error) => this.errors.push(error))),
    );
    const allFailed = this.all.then(() => Promise.reject(new AggregateError(this.errors, 'No transfer succeeded')));
    this.firstTransfer = Promise.race([first, allFailed]);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.all;
  }
}
