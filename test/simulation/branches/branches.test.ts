import { expect, test } from 'vitest';
import { type Flaw, simulateBranches } from './story.js';

const SEEDS = Array.from({ length: Number(process.env.BRANCH_SEEDS ?? 10) }, (_, at) => at + 1);

test(
  'a branch stays whole while its parent is rewritten and collected',
  async () => {
    let made = 0;
    for (const seed of SEEDS) {
      made += await simulateBranches(seed).catch((cause: unknown) =>
        Promise.reject(new Error(`seed ${seed}`, { cause })),
      );
    }
    expect(made).toBeGreaterThan(3 * SEEDS.length);
  },
  30_000 + 1000 * SEEDS.length,
);

test.each<Flaw>(['ignores pins', 'does not verify'])('the simulation notices a program that %s', async (flaw) => {
  const run = async () => {
    for (let seed = 1; seed <= 20; seed++) await simulateBranches(seed, flaw);
  };
  await expect(run()).rejects.toThrow(/sst\/\S+ is missing/);
});
