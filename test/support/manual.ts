/** Runs the shell blocks of a page of the manual as one script. A line `# text` in a block is output that has to appear. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { runProgram } from './programs.js';
import { NEAPDB_ARGUMENTS } from './server.js';

interface Setting {
  readonly directory: string;
  /** Of the server that stands in for the one on the default ports. */
  readonly port: number;
  readonly httpPort?: number;
}

export async function runManual(page: string, { directory, port, httpPort }: Setting): Promise<string> {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  const script = [...text.matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block).join('');
  const command = [process.execPath, ...NEAPDB_ARGUMENTS].map((word) => `'${word}'`).join(' ');
  const prelude = `set -eo pipefail; cd '${directory}'
    neapdb() { case $1 in sql | mcp) ${command} "$@" --port ${port};; *) ${command} "$@";; esac; }\n`;
  const { status, stdout, stderr } = await runProgram('bash', [
    '-c',
    prelude + script.replaceAll(':8306', `:${httpPort}`),
  ]);
  expect(status, stderr).toBe(0);
  let position = 0;
  for (const [, line] of script.matchAll(/^# (.*)$/gm)) {
    expect(stdout.slice(position)).toContain(line);
    position = stdout.indexOf(line, position) + line.length;
  }
  return stdout;
}
