/** `npm run simulate:engine -- [seed count] [first seed]` */
import { simulateEarlyRelease } from './early-release.js';
import { simulatePowerCuts, Tally } from './power-cuts.js';

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
const tally = new Tally();
let heldAnswers = 0;
for (let seed = first; seed < first + count; seed++) {
  try {
    await simulatePowerCuts(seed, tally);
    heldAnswers += await simulateEarlyRelease(seed);
  } catch (cause) {
    throw new Error(`Seed ${seed} failed`, { cause });
  }
}
console.log(`${count} seeds passed`, { ...tally, heldAnswers });
