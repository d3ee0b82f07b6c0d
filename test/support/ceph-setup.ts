/** Vitest's global setup for the interop suites: one real S3 server, on loopback, for all of them. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TestProject } from 'vitest/node';
import { freePort } from './network.js';
import { runProgram } from './programs.js';

declare module 'vitest' {
  interface ProvidedContext {
    s3Endpoint: string;
  }
}

const SCRIPT = fileURLToPath(new URL('ceph-s3', import.meta.url));

export async function startCeph(): Promise<{ endpoint: string; stop(): Promise<void> }> {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-ceph-'));
  const ports = await Promise.all([freePort(), freePort()]);
  const { status, stderr } = await runProgram('bash', [SCRIPT, 'start', directory, ...ports.map(String)]);
  const halt = () => runProgram('bash', [SCRIPT, 'stop', directory]);
  if (status !== 0) {
    await halt();
    throw new Error(
      `Ceph did not start. It needs radosgw, ceph-mon and ceph-osd; see ${directory}/start.log\n${stderr}`,
    );
  }
  const stop = () => halt().then(() => rm(directory, { recursive: true, force: true, maxRetries: 3 }));
  return { endpoint: `http://127.0.0.1:${ports[0]}`, stop };
}

/** `TEST_S3_ENDPOINT` names a server that `ceph-s3` has started already. */
export async function setup(project: TestProject): Promise<(() => Promise<void>) | undefined> {
  const running = process.env.TEST_S3_ENDPOINT;
  const ceph = running ? { endpoint: running, stop: undefined } : await startCeph();
  project.provide('s3Endpoint', ceph.endpoint);
  return ceph.stop;
}
