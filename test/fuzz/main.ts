/** `npm run fuzz -- <target> [seconds] [first seed]`. With 0 seconds it tries that one seed. */
import { Worker } from 'node:worker_threads';
import { Dice } from './mutate.js';
import { TARGETS } from './targets.js';

const HANG_MS = 60_000;
const MAX_FAULTS = 20;

/** In a thread of its own, since a hang may be a loop in this one. */
const WATCHDOG = `
  const { workerData: current } = require('node:worker_threads');
  let last;
  setInterval(() => {
    if (last !== (last = Atomics.load(current, 0))) return;
    require('node:fs').writeSync(2, 'Seed ' + last + ' hangs\\n');
    process.kill(process.pid, 'SIGKILL');
  }, ${HANG_MS});`;

const [name, seconds = '600', firstSeed = '1'] = process.argv.slice(2);
if (!Object.hasOwn(TARGETS, name)) throw new Error(`Name a target: ${Object.keys(TARGETS).join(', ')}`);
const fuzzer = await TARGETS[name].start();
const current = new Int32Array(new SharedArrayBuffer(4));
new Worker(WATCHDOG, { eval: true, execArgv: [], workerData: current }).unref();

const counts = { accepted: 0, refused: 0, faults: 0 };
const endMs = Date.now() + Number(seconds) * 1000;
let seed = Number(firstSeed);
do {
  Atomics.store(current, 0, seed);
  try {
    counts[(await fuzzer.attempt(new Dice(seed))) ? 'accepted' : 'refused']++;
  } catch (error) {
    counts.faults++;
    console.error(`Seed ${seed}:`, error);
  }
  seed++;
} while (Date.now() < endMs && counts.faults < MAX_FAULTS);
await fuzzer.close?.();
console.log(`${name}, seeds ${firstSeed} to ${seed - 1}:`, counts);
process.exitCode = counts.faults > 0 ? 1 : 0;
