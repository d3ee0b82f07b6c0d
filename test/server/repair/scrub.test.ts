import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../replication/fixture.js';
import { rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { serve } from '../history/fixture.js';

const TOTAL = [[1000, '500500']];

/** A table that lies wholly in SSTables, with no cache between a query and them. */
async function flushedShop(options = {}) {
  const { server, root } = await serve({ block_cache_size: 0, ...options });
  await root.query(`CREATE DATABASE shop; USE shop; CREATE TABLE items (id INT PRIMARY KEY, note TEXT);
    INSERT INTO items WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < 1000) SELECT id, SHA2(id, 256) FROM n;
    OPTIMIZE TABLE items`);
  const tables = join(server.dataDir, 'tables');
  const sizeOf = (name: string) => readFileSync(join(tables, name)).length;
  const incidents = () =>
    rowsOf(root, 'SELECT KIND, OUTCOME, AFFECTED_TABLES FROM information_schema.NEAPDB_INCIDENTS');
  return {
    server,
    root,
    tables,
    incidents,
    names: readdirSync(tables).filter((name) => sizeOf(name) > 20_000),
    total: () => rowsOf(root, 'SELECT COUNT(note), SUM(id) FROM items'),
    scrub: () => root.query('SET GLOBAL scrub_now = ON'),
  };
}

async function inBucket(options = {}) {
  const bucket = await temporaryDirectory();
  const shop = await flushedShop({ object_store_path: bucket, ...options });
  const name = shop.names.at(-1)!;
  return { ...shop, bucket, local: join(shop.tables, name), object: join(bucket, 'sst', name) };
}

function flipBit(path: string): void {
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(path, bytes);
}

test.each([flipBit, rmSync])('a local file is mended from the bucket after %o', async (harm) => {
  const { local, object, scrub, incidents, total } = await inBucket();
  harm(local);
  await scrub();
  expect(readFileSync(local).equals(readFileSync(object))).toBe(true);
  expect(await incidents()).toEqual([['damaged-file', 'mended', 'shop.items']]);
  expect(await total()).toEqual(TOTAL);
});

test('a query that meets the damage first gets the right answer, and has the file mended', async () => {
  const { local, object, incidents, total } = await inBucket();
  flipBit(local);
  expect(await total()).toEqual(TOTAL);
  expect(await eventually('a repair', async () => (await incidents()).at(0))).toEqual([
    'damaged-file',
    'mended',
    'shop.items',
  ]);
  expect(readFileSync(local).equals(readFileSync(object))).toBe(true);
});

test.each([flipBit, rmSync])('an object is mended from the local file after %o, with nobody asking', async (harm) => {
  const { bucket, object, incidents, server, root } = await inBucket({ scrub_interval: 200 });
  harm(object);
  expect(await eventually('a repair', async () => (await incidents()).at(0))).toEqual([
    'damaged-object',
    'mended',
    'shop.items',
  ]);
  const [[port]] = await rowsOf(root, 'SELECT @@http_port');
  const metrics = await (await fetch(`http://127.0.0.1:${String(port)}/metrics`)).text();
  expect(metrics).toContain('neapdb_incidents_total{kind="damaged-object",outcome="mended"} 1');
  await server.close();
  const recovered = await serve({ object_store_path: bucket });
  expect(await rowsOf(recovered.root, 'SELECT COUNT(note), SUM(id) FROM shop.items')).toEqual(TOTAL);
});

test('a lost part of the log is made needless by a new manifest', async () => {
  const { bucket, root, scrub, incidents, server } = await inBucket();
  await root.query('DELETE FROM items WHERE id = 1; DELETE FROM items WHERE id = 2');
  rmSync(join(bucket, 'wal', readdirSync(join(bucket, 'wal')).sort().at(-2)!));
  await scrub();
  expect(await incidents()).toEqual([['damaged-log', 'mended', null]]);
  await server.close();
  expect(await rowsOf((await serve({ object_store_path: bucket })).root, 'SELECT MIN(id) FROM shop.items')).toEqual([
    [3],
  ]);
});

test('with no whole copy, the tables are named, queries fail, and what is left is kept', async () => {
  const { local, object, scrub, incidents, total, server } = await inBucket();
  flipBit(local);
  rmSync(object);
  const left = readFileSync(local);
  await expect(scrub()).rejects.toThrow('stay damaged');
  await expect(scrub()).rejects.toThrow('stay damaged');
  expect(await incidents()).toEqual([['damaged-file', 'unmended', 'shop.items']]);
  await expect(total()).rejects.toThrow('is missing');
  await eventually('the second report', async () => (await incidents()).at(1));
  const kept = join(server.dataDir, 'damaged');
  expect(readFileSync(join(kept, readdirSync(kept)[0])).equals(left)).toBe(true);
});

test('a plain directory can only report, and only to those with PROCESS', async () => {
  const { tables, names, scrub, incidents, root, server } = await flushedShop();
  await scrub();
  for (const name of names) flipBit(join(tables, name));
  await expect(scrub()).rejects.toThrow('stay damaged');
  expect(await incidents()).toContainEqual(['damaged-file', 'unmended', 'shop.items']);
  await root.query('CREATE USER ann');
  const ann = await server.connect({ user: 'ann' });
  await expect(ann.query('SELECT * FROM information_schema.NEAPDB_INCIDENTS')).rejects.toMatchObject({ errno: 1227 });
});
