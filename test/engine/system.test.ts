/** The real disk, real threads and real processes. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { openLocal, systemHost } from '../../engine/index.js';
import { contentsOf, createFamily, fill } from '../support/engine.js';

let root: string;
beforeEach(() => void (root = mkdtempSync(join(tmpdir(), 'neapdb-engine-'))));
afterEach(() => rmSync(root, { recursive: true, force: true }));

test('worker threads flush and compact, and a checkpoint links their files', async () => {
  const directory = join(root, 'data');
  const engine = await openLocal(directory, { memtableBytes: 512 * 1024 });
  const family = await createFamily(engine, 'family');
  for (let round = 0; round < 6; round++)
    await fill(engine, family, round * 1000, 5000, (n) => `${round} ${n}`.padEnd(60));
  const expected = await contentsOf(engine, family);
  await engine.purge();
  await engine.verify(family);
  await engine.checkpoint(join(root, 'copy'));
  await engine.close();

  const [name] = readdirSync(join(directory, 'tables'));
  expect(statSync(join(directory, 'tables', name)).nlink).toBe(2);
  expect(readdirSync(directory).sort()).toEqual(['MANIFEST', 'tables', 'wal']);
  const copy = await openLocal(join(root, 'copy'));
  expect(await contentsOf(copy, family)).toEqual(expected);
  await copy.close();
});

test('a job whose thread crashes fails, and the next gets a new thread', async () => {
  const report = vi.fn();
  const runner = systemHost(undefined, report).startJobRunner();
  const output = { directory: root, prefix: 'job', tableBytes: 1024, blockBytes: 1024 };
  const emptyRun = { family: {} as never, inputs: [[]], isBottom: true, valueFilesToEmpty: ['makes the job large'] };
  const job = { output, memtables: [], merges: [emptyRun], expiredUpToMs: 0 };
  expect(await runner.run(job)).toMatchObject({ kind: 'failed', message: expect.stringContaining('crashed') });
  expect(await runner.run({ ...job, merges: [{ ...emptyRun, inputs: [] }] })).toMatchObject({ kind: 'done' });
  await runner.close();
  expect(report.mock.calls).toMatchObject([[{ kind: 'worker-crash', outcome: 'mended' }]]);
});

test('a directory with a long path is locked until its owner is killed', async () => {
  const directory = join(root, 'long'.repeat(40));
  const script = `
    const { openLocal } = await import(process.argv[1]);
    await openLocal(process.argv[2]);
    console.log('open');
    process.stdin.resume();`;
  const [loader, engine] = ['../support/typescript.js', '../../engine/index.ts'].map(
    (path) => new URL(path, import.meta.url).href,
  );
  const owner = spawn(process.execPath, ['--import', loader, '--input-type=module', '-e', script, engine, directory]);
  try {
    await once(owner.stdout, 'data');
    await expect(openLocal(directory)).rejects.toMatchObject({ code: 'directory-locked' });
  } finally {
    owner.kill('SIGKILL');
    await once(owner, 'exit');
  }
  await (await openLocal(directory)).close();
  expect(readdirSync(directory).filter((name) => name.startsWith('LOCK'))).toEqual([]);
});

test('of several that race for a directory, never two win', async () => {
  const results = await Promise.allSettled([1, 2, 3, 4].map(() => openLocal(root)));
  const winners = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  expect(winners.length).toBeLessThanOrEqual(1);
  for (const winner of winners) await winner.close();
  await (await openLocal(root)).close();
});
