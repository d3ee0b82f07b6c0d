import { expect, test } from 'vitest';
import { simulateCluster, Tally } from './story.js';

const SEEDS = 30;

test('no acknowledged commit is lost, replicas show prefixes of the log, and one primary remains', async () => {
  const tally = new Tally();
  for (let seed = 1; seed <= SEEDS; seed++)
    await expect(simulateCluster(seed, tally), `seed ${seed}`).resolves.toBeDefined();
  const { sleepers, ...counts } = tally;
  for (const [name, count] of Object.entries({ ...counts, ...sleepers })) expect(count, name).toBeGreaterThan(0);
});

test('a seed tells the same story every time', async () => {
  const [first, second] = [await simulateCluster(7), await simulateCluster(7)];
  expect(second.log).toEqual(first.log);
  expect(second.auditor.position).toEqual(first.auditor.position);
});

test.each([
  ['collects fences', /acknowledged commit \w+ is lost/],
  ['answers early', /which is not durable/],
] as const)('the simulation fails when the cluster %s', async (flaw, complaint) => {
  const runAll = async () => {
    for (let seed = 1; seed <= 200; seed++) await simulateCluster(seed, new Tally(), flaw);
  };
  await expect(runAll()).rejects.toThrow(complaint);
});
