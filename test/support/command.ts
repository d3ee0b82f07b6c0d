/** The `neapdb` command from source, as a child process. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type ProgramResult, runProgram } from './programs.js';
import { NEAPDB_ARGUMENTS } from './server.js';
import { eventually } from './waiting.js';

export function runCommand(args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<ProgramResult> {
  return runProgram(process.execPath, [...NEAPDB_ARGUMENTS, ...args], { env });
}

/** One that runs until it is stopped. */
export class RunningCommand {
  /** All that it has printed. */
  output = '';
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<unknown>;

  constructor(args: readonly string[], env: NodeJS.ProcessEnv = {}, command = NEAPDB_ARGUMENTS) {
    this.child = spawn(process.execPath, [...command, ...args], { env: { ...process.env, ...env } });
    for (const stream of [this.child.stdout, this.child.stderr]) stream.on('data', (chunk) => (this.output += chunk));
    this.ended = once(this.child, 'close');
  }

  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    const outcome = () => pattern.exec(this.output) ?? (this.child.exitCode === null ? undefined : 'ended');
    const match = await eventually(String(pattern), outcome).catch(() => 'stuck' as const);
    if (typeof match === 'string') throw new Error(`The command has not printed ${pattern}:\n${this.output}`);
    return match;
  }

  /** Returns the exit status. */
  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    this.child.kill(signal);
    await this.ended;
    return this.child.exitCode;
  }
}
