/** `npm run simulate:cluster -- [seed count] [first seed]` */
import { simulateCluster, Tally } from './story.js';

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
const tally = new Tally();
let passed = 0;
for (let seed = first; seed < first + count; seed++) {
  try {
    await simulateCluster(seed, tally);
    passed++;
  } catch (error) {
    console.error(`Seed ${seed} failed:`, error);
  }
}
console.log(`${passed} of ${count} seeds passed`, { ...tally });
process.exitCode = passed === count ? 0 : 1;
