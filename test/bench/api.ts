/** `npm run bench:api`: point reads beside a bare Fastify route, and the memory that an export takes. */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import autocannon from 'autocannon';
import { ApiClient, PASSWORD } from '../support/api.js';
import { waitForOutput } from '../support/programs.js';
import { BUILT_ARGUMENTS, spawnServer } from '../support/server.js';
import { median, printHeading, printRow, secondsOf, spreadText, wholeText } from './rounds.js';

const ROWS = 1_000_000;
const READ_ROWS = 1000;
const ROUNDS = 5;
const SECONDS = 3;
const PATH = '/api/v1/datasets/bench.items/data';

/** It gives a row of the same size, and checks nothing. */
const BARE = `import Fastify from 'fastify';
  const app = Fastify().get('${PATH}/:id', async ({ params }) => ({ data: { id: Number(params.id), name: 'item ' + params.id, price: '12.50', note: 'x'.repeat(60) } }));
  console.log(await app.listen({ host: '127.0.0.1', port: 0 }));`;

const server = await spawnServer({ api: true, block_cache_size: '32M' }, {}, BUILT_ARGUMENTS);
const bare = spawn(process.execPath, ['--input-type=module', '--eval', BARE]);
try {
  const [bareUrl] = await waitForOutput(bare, /http:\S+/);
  const root = await server.connect({ multipleStatements: true });
  await root.query(`CREATE USER reader IDENTIFIED BY '${PASSWORD}'; GRANT viewer TO reader; CREATE DATABASE bench; USE bench; SET cte_max_recursion_depth = ${ROWS};
    CREATE TABLE items (id INT PRIMARY KEY, name VARCHAR(40), price DECIMAL(10, 2), note VARCHAR(100));
    INSERT INTO items WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${ROWS}) SELECT i, CONCAT('item ', i), 12.5, LEFT(SHA2(i, 256), 60) FROM n`);
  const client = await new ApiClient(server).as('reader');
  await benchPointReads(client, bareUrl);
  await benchExports(client);
} finally {
  bare.kill();
  await server.close();
}

async function benchPointReads(client: ApiClient, bareUrl: string): Promise<void> {
  const requests = Array.from({ length: READ_ROWS }, (_, at) => ({ path: `${PATH}/${1 + at * (ROWS / READ_ROWS)}` }));
  const rateOf = async (url: string) => {
    const result = await autocannon({ url, requests, headers: client.headers, connections: 16, duration: SECONDS });
    if (result.non2xx + result.errors > 0) throw new Error(`${url} has failed`);
    return result.requests.average;
  };
  const rounds: number[][] = [];
  for (let round = 0; round <= ROUNDS; round++) rounds.push([await rateOf(client.url('')), await rateOf(bareUrl)]);
  const warm = rounds.slice(1);
  printHeading(['Point reads a second', 'Bare Fastify', 'Ratio']);
  printRow([
    ...[0, 1].map((at) => wholeText(median(warm.map((rates) => rates[at])))),
    spreadText(
      warm.map(([ours, theirs]) => ours / theirs),
      2,
    ),
  ]);
}

async function benchExports(client: ApiClient): Promise<void> {
  const residentMib = () =>
    Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))![1]) / 1024;
  printHeading([
    'Export of a million rows',
    'MiB',
    'Seconds',
    'Resident MiB: most in the first quarter',
    'most after it',
  ]);
  for (const format of ['csv', 'jsonl', 'parquet', 'excel']) {
    const samples: number[] = [];
    const timer = setInterval(() => samples.push(residentMib()), 20);
    let bytes = 0;
    const seconds = await secondsOf(async () => {
      for await (const chunk of (await client.fetch('GET', `${PATH}/export?format=${format}`)).body!)
        bytes += chunk.length;
    });
    clearInterval(timer);
    const peaks = [samples.splice(0, samples.length / 4), samples].map((part) => wholeText(Math.max(...part)));
    printRow([format, wholeText(bytes / 2 ** 20), seconds.toFixed(1), ...peaks]);
  }
}
