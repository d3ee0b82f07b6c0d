/** Debian's WordPress, over PHP's mysqli. */
import { expect, test } from 'vitest';
import { besideTests, outputOf, startApplicationDatabase } from './application.js';

const { login } = await startApplicationDatabase();

async function request(step: string) {
  const { result, errors } = JSON.parse(
    await outputOf('php', [besideTests('wordpress/site.php'), String(login.port), step]),
  );
  // The installer learns that a table is missing by asking for it.
  expect(errors.filter(({ error_str }) => step !== 'install' || !error_str.endsWith("doesn't exist"))).toEqual([]);
  return result;
}

test('installs, publishes a post, and finds it', async () => {
  expect(await request('install')).toEqual({ installed: true, pendingChanges: [] });
  expect(await request('publish')).toBe('publish');
  expect(await request('read')).toMatchObject({
    found: 1,
    title: 'Neap tide 🌊',
    comments: ['Low water'],
    archives: expect.stringContaining('February 2024'),
    users: 1,
  });
});
