import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Memtable } from '../../engine/memtable/memtable.js';
import { Probe, Scan, type Source } from '../../engine/read/source.js';
import { encodeBatch, RecordReader } from '../../engine/wal/record.js';

const FAMILY = 3;

/** Many share the eight bytes that the order keeps, or differ from those only by zeros. */
const key = fc
  .tuple(
    fc.constantFrom('', 'abcd', 'abcdefgh', '\xff\xff\xff\xff\0\0\0'),
    fc.string({ unit: fc.constantFrom('\0', 'a', 'b', '\x80', '\xff'), maxLength: 4 }),
  )
  .map((parts) => parts.join(''));
const keys = fc.array(key, { maxLength: 600, size: 'max' });

function add(memtable: Memtable, written: readonly string[], sequence: number): void {
  const value = Buffer.from(String(sequence));
  const writes = written.flatMap((key) =>
    [FAMILY, FAMILY + 1].map((family) => ({ family, key, value, expiresAtMs: 0 })),
  );
  const reader = new RecordReader(encodeBatch({ familyChanges: [], ingests: [], writes }));
  while (reader.next()) memtable.add(reader, sequence);
}

function take(source: Source | undefined, count: number): string[] {
  const taken = [];
  for (let entry; taken.length < count && (entry = source?.next());) {
    expect(entry.sequence).toBe(1);
    taken.push(entry.buffer.toString('latin1', entry.keyStart, entry.keyEnd));
  }
  return taken;
}

test('a walk gives the keys of its moment in order, whatever is added under it', () => {
  const range = fc.record({ from: key, to: fc.option(key, { nil: undefined }) });
  const direction = fc.constantFrom('forward' as const, 'backward' as const);
  const property = fc.property(keys, keys, range, direction, fc.boolean(), (old, later, range, way, isOrdered) => {
    const memtable = new Memtable(1 << 20);
    add(memtable, isOrdered ? old.toSorted() : old, 1);
    const within = [...new Set(old)].filter((key) => key >= range.from && (range.to === undefined || key < range.to));
    const expected = way === 'forward' ? within.sort() : within.sort().reverse();
    const scan = new Scan(range, way);
    const total = { keys: 0, bytes: 0 };
    if (old.length > 0) memtable.estimate(memtable.lists.get(FAMILY)!, scan, total);
    expect(total.keys).toBe(expected.length);

    const source = memtable.source(FAMILY, { after: 0, upTo: 1 }, scan);
    const start = take(source, expected.length >> 1);
    add(memtable, later, 2);
    expect([...start, ...take(source, Infinity)]).toEqual(expected);

    const found = later.map((key) => memtable.get(FAMILY, new Probe().aim(key), 0, 1) !== undefined);
    expect(found).toEqual(later.map((key) => old.includes(key)));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
