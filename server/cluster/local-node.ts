/** One `neapdb serve` in a child process, started again if it ends. Its log joins that of its parent. */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Logger } from '../../engine/index.js';
import { OptionError } from '../options/types.js';

/** Long enough for a failover, so that whoever kills the primary sees one. */
const RESTART_DELAY_MS = 5000;
/** A node that has not stopped by then, because it is frozen, is killed. */
const STOP_TIMEOUT_MS = 15_000;

export interface Ports {
  readonly port: number;
  readonly httpPort: number;
}

export class LocalNode {
  private child: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;
  private hasServed = false;
  private isStopped = false;

  constructor(
    readonly name: string,
    /** A 0 becomes the port that the node picks. */
    public ports: Ports,
    private readonly command: { readonly flags: readonly string[]; readonly env: NodeJS.ProcessEnv },
    private readonly logger: Logger,
  ) {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Resolves when the node takes clients. */
  start(): Promise<void> {
    const { port, httpPort } = this.ports;
    const flags = [...this.command.flags, `--port=${port}`, `--http-port=${httpPort}`, '--log-level=info'];
    // Ctrl-C reaches only the parent, which then stops everything in order.
    const child = fork(process.argv[1], ['serve', ...flags], { env: this.command.env, silent: true, detached: true });
    this.child = child;
    return new Promise((resolve, reject) => {
      createInterface(child.stdout!).on('line', (line) => this.relay(line) && resolve());
      createInterface(child.stderr!).on('line', (line) => this.logger.error({ node: this.name }, line));
      child.on('error', reject).on('close', (status, signal) => {
        this.onEnded(signal ?? `status ${status}`);
        reject(new OptionError(`${this.name} has not started`));
      });
    });
  }

  async stop(): Promise<void> {
    const { child } = this;
    this.isStopped = true;
    clearTimeout(this.restart);
    if (!child?.kill('SIGTERM')) return;
    const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await once(child, 'close');
    clearTimeout(deadline);
  }

  /** Whether this is the line that says that the node is ready, which is the one with its ports. */
  private relay(line: string): boolean {
    const { level, msg, port, httpPort, role, err } = readLogLine(line);
    if (port === undefined || httpPort === undefined) {
      this.logger[level === 'info' || level === 'warn' ? level : 'error']({ node: this.name, err }, msg);
      return false;
    }
    this.ports = { port, httpPort };
    this.hasServed = true;
    this.logger.info({ node: this.name, role, port, httpPort, processId: this.pid }, 'The node is up');
    return true;
  }

  private onEnded(cause: string): void {
    if (this.isStopped || !this.hasServed) return;
    this.logger.warn(
      { node: this.name },
      `The node has ended with ${cause}, and starts again in ${RESTART_DELAY_MS / 1000} s`,
    );
    // A start that fails comes back here.
    this.restart = setTimeout(() => void this.start().catch(() => {}), RESTART_DELAY_MS);
  }
}

interface LogLine extends Partial<Ports> {
  readonly level: string;
  readonly msg: string;
  readonly role?: string;
  readonly err?: unknown;
}

function readLogLine(line: string): LogLine {
  try {
    return JSON.parse(line) as LogLine;
  } catch {
    return { level: 'info', msg: line };
  }
}
