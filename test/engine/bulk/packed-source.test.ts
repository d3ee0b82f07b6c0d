import { expect, it } from 'vitest';
import { EntryPacker } from '../../../engine/bulk/packed-entries.js';
import { PackedSource } from '../../../engine/bulk/packed-source.js';
import { Machine } from '../../support/engine.js';

it.each([1, 17, 300, 20_000])('gives the last entry of each key in order, out of %i', (count) => {
  const { random } = new Machine(count);
  const below = (limit: number) => Math.floor(random() * limit);
  const packer = new EntryPacker();
  const model = new Map<string, [string | undefined, number]>();
  const repeated: string[] = [];
  for (let index = 0; index < count; index++) {
    const key = 'p'.repeat(200 * below(2)) + Array.from({ length: below(9) }, () => '\0a\xff'[below(3)]).join('');
    const value = below(5) === 0 ? undefined : String(index).repeat(below(50) === 0 ? 2000 : below(3));
    const expiresAtMs = below(2) * 2 ** 41;
    packer.add(key, value === undefined ? undefined : Buffer.from(value), expiresAtMs);
    if (model.has(key)) repeated.push(key);
    model.set(key, [value, expiresAtMs]);
  }

  const source = new PackedSource(structuredClone(packer.finish()));
  const found = [];
  for (let entry = source.next(); entry !== undefined; entry = source.next()) {
    const { buffer, keyStart, keyEnd, start, end, deleted, expiresAtMs } = entry;
    const value = deleted ? undefined : buffer.toString('latin1', start, end);
    found.push([buffer.toString('latin1', keyStart, keyEnd), [value, expiresAtMs]]);
  }
  expect(found).toEqual([...model.keys()].sort().map((key) => [key, model.get(key)]));
  expect(source.duplicate).toBe(repeated.sort().at(0));
});
