import { expect, test } from 'vitest';
import type { Incident } from '../../../engine/index.js';
import { MemoryWatch } from '../../../server/repair/memory.js';
import { RateWatch, type Readings } from '../../../server/repair/rates.js';
import { rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { serve } from '../history/fixture.js';

const MIB = 2 ** 20;

function watchedRates() {
  const seen: string[] = [];
  let totals: Readings = { statements: 0, statementMs: 0, failedStatements: 0, failedLogins: 0, lagMs: 0 };
  const watch = new RateWatch(totals, ({ subject, cause }) => seen.push(`${subject}: ${cause.split(':')[0]}`));
  const pass = (samples: number, { statementMs = 1000, failedStatements = 5, failedLogins = 0, lagMs = 100 } = {}) => {
    for (let sample = 0; sample < samples; sample++) {
      totals = {
        statements: totals.statements + 1000,
        statementMs: totals.statementMs + statementMs * (1 + (sample % 3) / 2),
        failedStatements: totals.failedStatements + failedStatements,
        failedLogins: totals.failedLogins + failedLogins,
        lagMs,
      };
      watch.sample(totals, 10);
    }
  };
  return { seen, pass };
}

test.each([
  ['latency', { statementMs: 50_000 }],
  ['replica lag', { lagMs: 9000 }],
  ['errors', { failedStatements: 300 }],
  ['failed logins', { failedLogins: 40 }],
])('%s is reported once when it leaves its baseline, and once when it is back', (name, rise) => {
  const { seen, pass } = watchedRates();
  pass(30);
  pass(1, rise);
  pass(5);
  expect(seen).toEqual([]);
  pass(6, rise);
  pass(6);
  expect(seen).toEqual([`${name}: Unusually high`, `${name}: Usual again`]);
});

test('a rate that has always been high is usual', () => {
  const { seen, pass } = watchedRates();
  pass(100, { statementMs: 80_000, failedStatements: 900 });
  expect(seen).toEqual([]);
});

test('the cache shrinks until the pressure ends, and grows back when there is room', () => {
  const incidents: Incident[] = [];
  let [cacheBytes, otherBytes] = [400 * MIB, 750 * MIB];
  const caches = {
    capacityBytes: cacheBytes,
    usedBytes: () => cacheBytes,
    resize: (bytes: number) => (cacheBytes = bytes),
  };
  const watch = new MemoryWatch(1000 * MIB, caches, (incident) => incidents.push(incident));
  const pass = () => Array.from({ length: 20 }, () => watch.sample(cacheBytes + otherBytes));
  pass();
  expect(cacheBytes).toBe(100 * MIB);
  expect(incidents).toMatchObject([{ cause: '1150 MiB of 1000 MiB were in use', outcome: 'mended' }]);
  otherBytes = 200 * MIB;
  pass();
  expect([cacheBytes, incidents.length]).toEqual([400 * MIB, 1]);
});

test('a server that is over its limit gives up its cache, says that this was not enough, and still answers', async () => {
  const { root } = await serve({ memory_limit: MIB });
  const listed = async () =>
    (await rowsOf(root, 'SELECT KIND, OUTCOME FROM information_schema.NEAPDB_INCIDENTS')).at(0);
  expect(await eventually('a report', listed)).toEqual(['memory-pressure', 'unmended']);
  expect(await rowsOf(root, "SHOW STATUS LIKE 'Neapdb_cache_capacity_bytes'")).toEqual([
    [expect.anything(), String(4 * MIB)],
  ]);
});
