/** `npm run test:logic [-- FILE...]`: runs sqllogictest files, by default all of the shared ones, and prints each failure. */
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { spawnServer } from '../../support/server.js';
import { readData, sharedDataPath } from '../../support/shared-data.js';
import { runLogicTest } from './runner.js';

const REQUIRED_SHARE = 0.9999;

function sharedFiles(): string[] {
  const folder = sharedDataPath('sqllogictest');
  return readdirSync(folder).map((name) => join(folder, name));
}

const files = process.argv.length > 2 ? process.argv.slice(2) : sharedFiles();
const server = await spawnServer();
let [total, failed] = [0, 0];
try {
  // mysql2 would otherwise ask for IGNORE_SPACE, and record a stack for every query.
  const connection = await server.connect({ flags: ['-IGNORE_SPACE'], trace: false, disableEval: true });
  for (const file of files) {
    const { records, failures } = await runLogicTest(readData(file).toString(), connection);
    for (const failure of failures) console.log(failure);
    console.log(`${basename(file)}: ${records - failures.length} of ${records}`);
    total += records;
    failed += failures.length;
  }
} finally {
  await server.close();
}
console.log(`sqllogictest: ${((100 * (total - failed)) / total).toFixed(4)} % of ${total} records`);
process.exitCode = total > 0 && (total - failed) / total >= REQUIRED_SHARE ? 0 : 1;
