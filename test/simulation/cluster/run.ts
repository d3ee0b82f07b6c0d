/** `npm run simulate:cluster -- [seed count] [first seed]` */
import { simulateCluster, Tally } from './story.js';

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
const tally = new Tally();
for (let seed = first; seed < first + count; seed++) {
  await simulateCluster(seed, tally).catch((cause: unknown) => {
    throw new Error(`Seed ${seed} failed`, { cause });
  });
}
console.log(`${count} seeds passed`, { ...tally });
