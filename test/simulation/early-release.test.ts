import { expect, test } from 'vitest';
import { simulateEarlyRelease } from './early-release.js';

const SEEDS = 200;

test('what a locking read has answered survives a power cut', async () => {
  let heldAnswers = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const held = simulateEarlyRelease(seed);
    await expect(held, `seed ${seed}`).resolves.toBeDefined();
    heldAnswers += await held;
  }
  expect(heldAnswers).toBeGreaterThan(0);
});

test('the simulation fails when a reader answers early', async () => {
  const runAll = async () => {
    for (let seed = 1; seed <= SEEDS; seed++) await simulateEarlyRelease(seed, true);
  };
  await expect(runAll()).rejects.toThrow(/which is not durable/);
});
