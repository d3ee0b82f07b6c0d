import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { silentLogger } from '../../engine/index.js';
import { startTestServer, type TestServer } from '../support/server.js';

/** A server in this process. It logs an error only for a bug or for damage, so any is a fault. */
export class WatchedServer {
  private constructor(
    readonly server: TestServer,
    private readonly faults: string[],
  ) {}

  static async start(): Promise<WatchedServer> {
    const faults: string[] = [];
    const error = (fields: object, message: string) => void faults.push(`${message} ${inspect(fields)}`);
    return new WatchedServer(await startTestServer({ logger: { ...silentLogger, error } }), faults);
  }

  check(input: string): void {
    const [fault] = this.faults.splice(0);
    assert(fault === undefined, `${input.slice(0, 2000)}\n${fault}`);
  }
}
