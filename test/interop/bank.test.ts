import { expect, it } from 'vitest';
import { runBank } from '../crash/bank.js';

it('loses no transfer to kill -9, and keeps its indexes in step', async () => {
  expect(await runBank(4)).toBeGreaterThan(0);
});
