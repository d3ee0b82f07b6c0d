import type { Statement } from '../sql/syntax/index.js';
import { Latencies } from './latencies.js';

/** What the server has done since it started. */
export class Counters {
  readonly startedMs = Date.now();
  connections = 0;
  openConnections = 0;
  mostConnections = 0;
  /** Connections that ended before their client had logged in. */
  abortedLogins = 0;
  /** Wrong names or passwords. */
  failedLogins = 0;
  preparedStatements = 0;
  statements = 0;
  failedStatements = 0;
  slowStatements = 0;
  readonly latencies = new Latencies();
  readonly statementsByKind = new Map<Statement['kind'], number>();

  get uptimeSeconds(): number {
    return Math.floor((Date.now() - this.startedMs) / 1000);
  }

  countConnection(): void {
    this.mostConnections = Math.max(this.mostConnections, ++this.openConnections);
    this.connections++;
  }

  countStatement(kind: Statement['kind']): void {
    this.statements++;
    this.statementsByKind.set(kind, (this.statementsByKind.get(kind) ?? 0) + 1);
  }
}
