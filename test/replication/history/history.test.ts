import { describe, expect, test } from 'vitest';
import { type FamilyId, sleep, type SyncMode, untilDone } from '../../../engine/index.js';
import { type Node, openNode, OutsideHistory, type Point } from '../../../replication/index.js';
import { contentsOf, createFamily, DIRECTORY, fill, Machine, simulated } from '../../support/engine.js';
import { simulatedHost } from '../../support/simulated-host.js';
import { inWorld } from '../fixture.js';

const ENGINE = { memtableBytes: 8192, tableBytes: 2048, blockBytes: 256, spillBytes: 4096 };

interface State {
  readonly sequence: number;
  readonly timeMs: number;
  readonly rows: [string, string][];
}

/** Random transactions on one family, some large enough to be ingested, and the state after each. */
class Story {
  readonly states: State[] = [];
  private readonly rows = new Map<string, string>();

  constructor(
    readonly family: FamilyId,
    private readonly random: () => number,
  ) {}

  async write({ engine }: Node, commits: number): Promise<void> {
    const { random, rows, family } = this;
    for (let done = 0; done < commits; done++) {
      const transaction = engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
      for (let left = random() < 0.1 ? 60 : 3; left > 0; left--) {
        const key = String(Math.floor(random() * 100));
        const value = random() < 0.2 ? undefined : String(random()).repeat(4);
        await untilDone(() =>
          value ? transaction.put(family, key, Buffer.from(value)) : transaction.delete(family, key),
        );
        if (value) rows.set(key, value);
        else rows.delete(key);
      }
      await transaction.commit();
      const sorted = [...rows].sort(([a], [b]) => (a < b ? -1 : 1));
      this.states.push({ sequence: engine.visibleSequence, timeMs: engine.tree.now(), rows: sorted });
      await sleep(engine.tree.clock, 100);
    }
  }

  async check(node: Node, states = this.states): Promise<void> {
    expect(states.length).toBeGreaterThan(0);
    for (const { sequence, timeMs, rows } of states.filter((_, at) => at % 3 === 0)) {
      expect(await rowsAt(node, this.family, { sequence }), `at ${sequence}`).toEqual(rows);
      expect(await rowsAt(node, this.family, { timeMs }), `at the time of ${sequence}`).toEqual(rows);
    }
  }
}

async function rowsAt({ history }: Node, family: FamilyId, point: Point) {
  const replay = await history.replay(point);
  return contentsOf(replay.engine, family).finally(() => history.release(replay));
}

function openDirectory(machine: Machine, historyRetentionMs: number, syncMode?: SyncMode): Promise<Node> {
  const engine = { ...ENGINE, syncMode, host: simulatedHost(machine) };
  return openNode({ dataDirectory: DIRECTORY, defaultNodeId: 'a', historyRetentionMs, engine });
}

describe('in a plain directory', () => {
  test.each([1, 2, 3])('every state lasts through flushes, compactions, restarts and power cuts, seed %i', (seed) => {
    const machine = new Machine(seed);
    const run = async () => {
      let node = await openDirectory(machine, 3_600_000);
      const story = new Story(await createFamily(node.engine, 'rows'), machine.random);
      for (let round = 0; round < 5; round++) {
        await story.write(node, 20);
        if (round % 2 === 0) await node.close();
        machine.losePower();
        node = await openDirectory(machine, 3_600_000);
      }
      await story.check(node);
      expect(machine.disk.paths().filter((path) => path.includes('replays'))).toEqual([]);
    };
    return machine.clock.run(run());
  });

  test(
    'a segment that never got a record does not replace the kept one of the same number',
    simulated(async (machine) => {
      let node = await openDirectory(machine, 3_600_000);
      const story = new Story(await createFamily(node.engine, 'rows'), machine.random);
      await story.write(node, 1);
      await node.close();

      node = await openDirectory(machine, 3_600_000);
      const transaction = node.engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
      transaction.put(story.family, 'never logged', Buffer.alloc(1));
      transaction.commit()?.catch(() => {});
      machine.disk = machine.disk.afterProcessCrash();

      node = await openDirectory(machine, 3_600_000);
      expect(await rowsAt(node, story.family, { sequence: story.states[0].sequence - 1 })).toEqual([]);
    }),
  );

  test(
    'older states are refused with the earliest time, and their files go',
    simulated(async (machine) => {
      const node = await openDirectory(machine, 5000, 'none');
      const story = new Story(await createFamily(node.engine, 'rows'), machine.random);
      await story.write(node, 150);
      const steadyBytes = machine.disk.usedBytes;
      await story.write(node, 450);
      expect(machine.disk.usedBytes).toBeLessThan(1.5 * steadyBytes);
      await story.check(node, story.states.slice(-20));

      const nowMs = machine.clock.now();
      const refusal = await node.history.replay({ timeMs: nowMs - 6000 }).catch((error: unknown) => error);
      expect(refusal).toMatchObject({ side: 'before', limit: { timeMs: expect.closeTo(nowMs - 5000, -2) as number } });
      await expect(node.history.replay({ sequence: 5 })).rejects.toThrow(OutsideHistory);
      await expect(node.history.replay({ timeMs: nowMs + 1000 })).rejects.toMatchObject({ side: 'after' });
      await expect(node.history.replay({ sequence: 9999 })).rejects.toMatchObject({ side: 'after' });
    }),
  );

  test(
    'history gives way before a write is refused',
    simulated(async (machine) => {
      machine.disk.capacityBytes = 300_000;
      const node = await openDirectory(machine, 3_600_000);
      const story = new Story(await createFamily(node.engine, 'rows'), machine.random);
      await story.write(node, 1000);
      expect((await node.history.earliest()).sequence).toBeGreaterThan(500);
      await story.check(node, story.states.slice(-1));
    }),
  );

  test(
    'a replay follows new commits through new segments and manifests',
    simulated(async (machine) => {
      const node = await openDirectory(machine, 10_000);
      const { history } = node;
      const story = new Story(await createFamily(node.engine, 'rows'), machine.random);
      let replay = await history.replay({ sequence: node.engine.visibleSequence });
      for (let round = 0; round < 30; round++) {
        await story.write(node, 10);
        while (await history.next(replay)) await replay.advance();
        replay = await history.refresh(replay);
        expect(await contentsOf(replay.engine, story.family)).toEqual(story.states.at(-1)!.rows);
      }
      expect(replay.base.sequence).toBeGreaterThan(250);
    }),
  );

  test(
    'a replay that outgrows its memory goes on in files, and keys expire as they did',
    simulated(async (machine) => {
      const engine = { host: simulatedHost(machine), memtableBytes: 1 << 26 };
      const node = await openNode({ dataDirectory: DIRECTORY, defaultNodeId: 'a', engine });
      const family = await createFamily(node.engine, 'rows');
      for (let first = 0; first < 200; first += 20)
        await fill(node.engine, family, first, 20, () => 'x'.repeat(100_000));
      const timeMs = node.engine.tree.now();
      const transaction = node.engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
      transaction.put(family, 'brief', Buffer.from('life'), timeMs + 1000);
      await transaction.commit();
      await sleep(machine.clock, 5000);

      const replay = await node.history.replay({ timeMs: timeMs + 999 });
      expect(replay.engine.manifest.sequence).toBeGreaterThan(0);
      expect(await contentsOf(replay.engine, family)).toHaveLength(201);
      expect(await rowsAt(node, family, { timeMs: timeMs + 1000 })).toHaveLength(200);
    }),
  );
});

describe('in a bucket', () => {
  test.each([true, false])(
    'every state lasts through failovers and collections, synced on commit: %s',
    (walSyncOnCommit) =>
      inWorld(async (world) => {
        const settings = { walSyncOnCommit, collectionGraceMs: 2000, historyRetentionMs: 600_000, engine: ENGINE };
        const [a] = await world.start('a', settings);
        const [b] = await world.start('b', settings);
        const story = new Story(await createFamily(a.engine, 'rows'), world.random);
        for (const [primary, next] of [
          [a, b],
          [b, a],
          [a, b],
        ]) {
          await story.write(primary, 25);
          await primary.stepDown();
          await next.promote();
          // The two clocks differ, and a commit's time never runs backwards.
          await world.wait(2500);
        }
        await story.check(a);
        await story.check(b);
      })(),
  );

  test(
    'what has been collected is refused, though the first manifest stays',
    inWorld(async (world) => {
      const [node] = await world.start('a', { collectionGraceMs: 1000, historyRetentionMs: 5000, engine: ENGINE });
      const story = new Story(await createFamily(node.engine, 'rows'), world.random);
      await story.write(node, 5);
      const overtaken = await node.history.replay({ sequence: 1 });
      await story.write(node, 200);
      await expect(node.history.replay({ sequence: 3 })).rejects.toMatchObject({ side: 'before' });
      await story.check(node, story.states.slice(-6));
      const follow = async () => {
        while (await node.history.next(overtaken)) await overtaken.advance();
      };
      await expect(follow()).rejects.toThrow(OutsideHistory);
    }),
  );
});
