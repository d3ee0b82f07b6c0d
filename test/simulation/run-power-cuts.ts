/** `npm run simulate:engine -- [seed count] [first seed]` */
import { simulatePowerCuts, Tally } from './power-cuts.js';

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
const tally = new Tally();
for (let seed = first; seed < first + count; seed++) {
  await simulatePowerCuts(seed, tally).catch((cause: unknown) => {
    throw new Error(`Seed ${seed} failed`, { cause });
  });
}
console.log(`${count} seeds passed`, { ...tally });
