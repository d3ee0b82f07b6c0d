import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { optionsPage } from './options-page.js';

test('docs/options.md is current', async () => {
  const page = await format(optionsPage(), { ...(await resolveConfig('docs/options.md')), parser: 'markdown' });
  await expect(page).toMatchFileSnapshot('../../../docs/options.md');
});
