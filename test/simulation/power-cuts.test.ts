import { expect, test } from 'vitest';
import { simulatePowerCuts, Tally } from './power-cuts.js';

const SEEDS = 100;

test('no acknowledged commit is lost, and none is partial', async () => {
  const tally = new Tally();
  for (let seed = 1; seed <= SEEDS; seed++) {
    await expect(simulatePowerCuts(seed, tally), `seed ${seed}`).resolves.toBeUndefined();
  }
  for (const count of Object.values(tally)) expect(count).toBeGreaterThan(0);
});

test.each([
  ['a WAL segment', /\.wal$/],
  ["the WAL's directory", /\/wal$/],
  ['an SSTable', /\/tables\/./],
  ["the SSTables' directory", /\/tables$/],
  ['the manifest', /MANIFEST/],
  ["the manifest's directory", /^\/data$/],
])('the simulation fails without the sync of %s', async (_, path) => {
  const runAll = async () => {
    for (let seed = 1; seed <= SEEDS; seed++) await simulatePowerCuts(seed, new Tally(), path);
  };
  await expect(runAll()).rejects.toThrow(/is lost|damaged|missing|cannot be read/);
});
