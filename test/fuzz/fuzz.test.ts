/** A quick share of `npm run fuzz`. */
import { expect, onTestFinished, test } from 'vitest';
import { Dice } from './mutate.js';
import { TARGETS } from './targets.js';

test.each(Object.entries(TARGETS))(
  '%s: each mutated input is accepted or refused',
  async (_name, { start, quickSeeds }) => {
    const fuzzer = await start();
    onTestFinished(() => fuzzer.close?.());
    let accepted = 0;
    for (let seed = 1; seed <= quickSeeds; seed++) {
      try {
        if (await fuzzer.attempt(new Dice(seed))) accepted++;
      } catch (cause) {
        throw new Error(`Seed ${seed} fails`, { cause });
      }
    }
    expect(accepted).toBeGreaterThan(0);
  },
);
