/**
 * Clients run random transactions at once, on a simulated clock. Replayed one at a time on a plain map, in the order
 * in which they committed, every read must give what it gave at the time.
 */
import { expect, it } from 'vitest';
import { EngineError, type Isolation, type KeyRange, sleep, untilDone } from '../../../engine/index.js';
import { bytes, drain, EXCLUSIVE, openFixture, SHARED, text } from './fixture.js';

const SEED_COUNT = Number(process.env.SEEDS ?? 12);

type Model = Map<string, string>;
/** Repeats one operation on the model, and says whether it has the same result there. */
type Replay = (model: Model) => boolean;

function scanModel(model: Model, { from, to }: KeyRange): string[] {
  const keys = [...model.keys()].filter((key) => key >= from && (to === undefined || key < to));
  return keys.sort().map((key) => `${key}=${model.get(key)}`);
}

async function runHistory(seed: number, isolation: Isolation, locksItsReads: boolean) {
  const limits = [{}, { spillBytes: 400 }, { maxKeyLocks: 3 }][seed % 3];
  const fixture = await openFixture({}, { memtableBytes: seed % 2 === 0 ? 1000 : 1 << 20, ...limits }, seed);
  const { begin, family, clock, random } = fixture;
  const below = (limit: number) => Math.floor(random() * limit);
  const anyKey = () => `k${10 + below(24)}`;
  const history: Replay[][] = [];

  async function operate(transaction: ReturnType<typeof begin>): Promise<Replay> {
    const key = anyKey();
    const dice = below(10);
    const locking = dice % 2 === 0 ? SHARED : EXCLUSIVE;
    if (dice < 2) {
      const read = () => (locksItsReads ? transaction.getLocked(family, key, locking) : transaction.get(family, key));
      const value = text(await untilDone(read));
      return (model) => model.get(key) === value;
    }
    if (dice < 5) {
      const range = { from: key, to: below(4) === 0 ? undefined : anyKey() };
      const direction = below(2) === 0 ? 'forward' : 'backward';
      const open = () =>
        locksItsReads
          ? transaction.lockingCursor(family, range, direction, locking)
          : transaction.cursor(family, range, direction);
      const entries = await drain(await untilDone(open));
      if (direction === 'backward') entries.reverse();
      return (model) => scanModel(model, range).join() === entries.join();
    }
    if (dice < 7) {
      await untilDone(() => transaction.delete(family, key));
      return (model) => (model.delete(key), true);
    }
    const value = String(below(1e9));
    await untilDone(() => transaction.put(family, key, bytes(value)));
    return (model) => (model.set(key, value), true);
  }

  async function runTransaction() {
    const transaction = begin(isolation);
    const replays = [];
    try {
      for (let count = 1 + below(6); count > 0; count--) {
        replays.push(await operate(transaction));
        await sleep(clock, below(3));
      }
      if (below(8) === 0) return transaction.rollback();
      // All its locks are held at this point, so this is its place in the serial order.
      history.push(replays);
      await transaction.commit();
    } catch (error) {
      // A time-out would be a deadlock that went unnoticed.
      if (!(error instanceof EngineError) || error.code !== 'deadlock') throw error;
    }
  }

  const client = async () => {
    for (let count = 0; count < 20; count++) await runTransaction();
  };
  await clock.run(Promise.all(Array.from({ length: 5 }, client)));

  const model: Model = new Map();
  const anomalies = history.filter((replays) => !replays.map((replay) => replay(model)).every(Boolean)).length;
  const isFinalStateRight = (await fixture.committed()).join() === scanModel(model, { from: '', to: undefined }).join();
  return { commits: history.length, anomalies, isFinalStateRight };
}

it.each([
  ['serializable', false],
  ['repeatable-read', true],
] as const)('%s histories are serializable (locking reads: %s)', async (isolation, locksItsReads) => {
  for (let seed = 1; seed <= SEED_COUNT; seed++) {
    const outcome = await runHistory(seed, isolation, locksItsReads);
    expect(outcome, `seed ${seed}`).toMatchObject({ anomalies: 0, isFinalStateRight: true });
    expect(outcome.commits, `seed ${seed}`).toBeGreaterThan(20);
  }
});

it('notices the anomalies that plain reads under repeatable-read allow', async () => {
  expect((await runHistory(3, 'repeatable-read', false)).anomalies).toBeGreaterThan(0);
});

it('loses no update under snapshot isolation', async () => {
  const { begin, family, clock, random, committed } = await openFixture({ counter: '0' }, { memtableBytes: 500 });
  const increment = async (): Promise<void> => {
    const transaction = begin('snapshot');
    try {
      const count = Number(text(transaction.get(family, 'counter')));
      await sleep(clock, random() * 5);
      await untilDone(() => transaction.put(family, 'counter', bytes(String(count + 1))));
      await transaction.commit();
    } catch (error) {
      expect(error).toMatchObject({ code: 'conflict' });
      return increment();
    }
  };
  await clock.run(Promise.all(Array.from({ length: 30 }, increment)));
  expect(await committed()).toEqual(['counter=30']);
});
