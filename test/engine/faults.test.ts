import { describe, expect, test } from 'vitest';
import {
  ALL_KEYS,
  type Engine,
  EngineError,
  readFile,
  replaceFile,
  sleep,
  verifyTableFile,
} from '../../engine/index.js';
import { Pair } from '../support/engine-pair.js';
import {
  commit,
  contentsOf,
  createFamily,
  DIRECTORY,
  drain,
  fill,
  type Machine,
  numberedKey,
  put,
  simulated,
  valueOf,
} from '../support/engine.js';
import { simulatedHost } from '../support/simulated-host.js';

const SEGMENT = `${DIRECTORY}/wal/0000000001.wal`;

/** A crashed database with a manifest, tables, large values and a log. */
async function crashedDatabase(machine: Machine) {
  const engine = await machine.open({ blockBytes: 64 });
  const family = await createFamily(engine, 'family', { largeValueBytes: 20 });
  await fill(engine, family, 0, 8, (n) => `value ${n}`.repeat(1 + (n % 3)));
  await engine.close();
  const reopened = await machine.open();
  for (let n = 8; n < 11; n++) await fill(reopened, family, n, 1);
  const expected = await contentsOf(reopened, family);
  machine.disk = machine.disk.afterProcessCrash();
  return { family, expected };
}

/** Where the log ends and the zeros begin. */
function usedBytes(machine: Machine, path: string): number {
  return readFile(machine.disk, path).findLastIndex((byte) => byte !== 0) + 1;
}

describe('a flipped bit', () => {
  test(
    'in any byte of any file is reported by name, and never read as data',
    simulated(async (machine) => {
      const { family, expected } = await crashedDatabase(machine);
      const original = machine.disk;
      expect(original.paths()).toHaveLength(4);
      const readAll = async (engine: Engine) => {
        for (const [key, value] of expected) expect(await valueOf(engine, family, key)).toBe(value);
        expect(await contentsOf(engine, family)).toEqual(expected);
      };

      for (const path of original.paths()) {
        const isLog = path.endsWith('.wal');
        const bytes = readFile(original, path);
        // The last group of the log holds no commit. It only says that the one before it was synced.
        const end = isLog ? bytes.lastIndexOf(bytes.subarray(8, 12)) : bytes.length;
        for (let byte = 0; byte < end; byte++) {
          machine.disk = original.afterProcessCrash();
          machine.disk.flipBit(path, byte * 8 + (byte % 8));
          const failure = { code: 'corruption', message: expect.stringContaining(path) };
          if (!path.includes('/tables/')) {
            await expect(machine.open(), `${path} byte ${byte}`).rejects.toMatchObject(failure);
            continue;
          }
          const engine = await machine.open();
          await expect(readAll(engine), `${path} byte ${byte}`).rejects.toMatchObject(failure);
          await expect(engine.verify(family)).rejects.toMatchObject(failure);
          expect(() => verifyTableFile(readFile(machine.disk, path), path)).toThrow(path);
        }
      }
    }),
  );

  test(
    'stops a compaction and a backup, and is not copied into new files',
    simulated(async (machine) => {
      const { family } = await crashedDatabase(machine);
      const path = machine.disk.paths().find((candidate) => candidate.includes('/tables/'))!;
      machine.disk.flipBit(path, 200);
      const engine = await machine.open();
      const failure = { code: 'corruption', message: expect.stringContaining(path) };
      const before = machine.disk.paths();
      await expect(engine.compact(family)).rejects.toMatchObject(failure);
      expect(machine.disk.paths()).toEqual(before);
      await expect(engine.backup('/backup')).rejects.toMatchObject(failure);
      await expect(machine.open({}, '/backup')).rejects.toThrow('MANIFEST is missing');
      await fill(engine, family, 100, 1);
    }),
  );

  test(
    'in a cached copy is mended from the store, by a read, a check or a compaction',
    simulated(async (machine) => {
      const { leader } = await Pair.start(simulatedHost(machine), { blockCacheBytes: 0 });
      const { engine, store } = leader;
      const family = await createFamily(engine, 'family');
      await fill(engine, family, 0, 100);
      await engine.flush();
      const [name] = store.local;
      for (const use of [() => contentsOf(engine, family), () => engine.verify(family), () => engine.compact(family)]) {
        await store.hold([name]);
        machine.disk.flipBit(`/a/${name}`, 200);
        await use();
        expect(await contentsOf(engine, family)).toHaveLength(100);
      }
    }),
  );
});

test.each(['MANIFEST', 'wal', 'tables'])('an unknown format version in %s is refused by name', (kind) =>
  simulated(async (machine) => {
    const { family } = await crashedDatabase(machine);
    const path = machine.disk.paths().find((candidate) => candidate.startsWith(`${DIRECTORY}/${kind}`))!;
    machine.disk.flipBit(path, 6 * 8 + 1);
    const read = machine.open().then((engine) => contentsOf(engine, family));
    await expect(read).rejects.toThrow(new RegExp(`${path} has .* format version 3`));
  })(),
);

test(
  'a missing SSTable fails the read, and a missing manifest the start',
  simulated(async (machine) => {
    const { family } = await crashedDatabase(machine);
    const path = machine.disk.paths().find((candidate) => candidate.includes('/tables/'))!;
    await machine.disk.remove(path);
    const engine = await machine.open();
    await expect(contentsOf(engine, family)).rejects.toThrow(`${path} is missing`);
    await engine.close();
    await machine.disk.remove(`${DIRECTORY}/MANIFEST`);
    await expect(machine.open()).rejects.toThrow('MANIFEST is missing');
  }),
);

describe('the log', () => {
  test(
    'recovers from a tail that is torn at any byte, and goes on',
    simulated(async (machine) => {
      const engine = await machine.open({ syncMode: 'none' });
      const family = await createFamily(engine, 'family');
      await fill(engine, family, 0, 1);
      await engine.syncWal();
      const start = usedBytes(machine, SEGMENT);
      await fill(engine, family, 1, 2);
      const whole = readFile(machine.disk, SEGMENT).subarray(0, usedBytes(machine, SEGMENT));
      const original = machine.disk;

      for (let end = start; end <= whole.length; end++) {
        machine.disk = original.afterProcessCrash();
        await replaceFile(machine.disk, SEGMENT, whole.subarray(0, end));
        await fill(await machine.open(), family, 9, 1);
        machine.losePower();
        expect(await contentsOf(await machine.open(), family)).toHaveLength(end === whole.length ? 4 : 2);
      }
    }),
  );

  test(
    'is refused when a segment is missing from its middle',
    simulated(async (machine) => {
      const family = await createFamily(await machine.open(), 'family');
      for (let n = 0; n < 2; n++) {
        machine.disk = machine.disk.afterProcessCrash();
        await fill(await machine.open(), family, n, 1);
      }
      machine.disk = machine.disk.afterProcessCrash();
      await machine.disk.remove(`${DIRECTORY}/wal/0000000002.wal`);
      await expect(machine.open()).rejects.toThrow('commit 2 was synced and cannot be read');
    }),
  );

  test(
    'hides a commit whose sync failed, refuses more, and makes it durable once the disk is well',
    simulated(async (machine) => {
      const engine = await machine.open();
      const family = await createFamily(engine, 'family');
      machine.disk.syncFailureRate = 1;
      await expect(fill(engine, family, 0, 1)).rejects.toMatchObject({ code: 'outcome-unknown' });
      await expect(fill(engine, family, 1, 1)).rejects.toMatchObject({ code: 'unavailable' });
      await sleep(machine.clock, 5000);
      expect(await contentsOf(engine, family)).toEqual([]);
      expect(machine.disk.list(`${DIRECTORY}/wal`).length).toBeLessThanOrEqual(2);

      machine.disk.syncFailureRate = 0;
      await sleep(machine.clock, 1000);
      await fill(engine, family, 2, 1);
      machine.losePower();
      const keys = (await contentsOf(await machine.open(), family)).map(([key]) => key);
      expect(keys).toEqual([numberedKey(0), numberedKey(2)]);
    }),
  );

  test(
    'in interval mode is synced soon after a commit is acknowledged',
    simulated(async (machine) => {
      const engine = await machine.open({ syncMode: 'interval', syncIntervalMs: 50 });
      const startMs = machine.clock.now();
      const family = await createFamily(engine, 'family');
      await fill(engine, family, 0, 5);
      expect(machine.clock.now()).toBe(startMs);
      await sleep(machine.clock, 60);
      machine.losePower();
      expect(await contentsOf(await machine.open(), family)).toHaveLength(5);
    }),
  );
});

test.each([2048, 1 << 20])('a full disk refuses writes, serves reads, and recovers (memtable of %i)', (memtableBytes) =>
  simulated(async (machine) => {
    const engine = await machine.open({ memtableBytes });
    const family = await createFamily(engine, 'family', { compression: 'none' });
    machine.disk.capacityBytes = 30_000;
    let count = 0;
    const writeUntilRefused = async () => {
      for (; ; count++) await commit(engine, { writes: [put(family, numberedKey(count), 'x'.repeat(100))] });
    };
    const refusal = await writeUntilRefused().catch((error: unknown) => error);
    expect(refusal).toBeInstanceOf(EngineError);
    expect(refusal).toMatchObject({ code: 'disk-full' });
    expect(count).toBeGreaterThan(50);
    expect(await drain(engine.tree.newestCursor(family, ALL_KEYS, 'forward'))).toHaveLength(count);
    expect(await contentsOf(engine, family)).toHaveLength(count);

    machine.disk.capacityBytes = Infinity;
    await sleep(machine.clock, 3000);
    await fill(engine, family, count, 100);
    await engine.flush();
    machine.losePower();
    expect(await contentsOf(await machine.open(), family)).toHaveLength(count + 100);
  })(),
);
