/** The two pages, in Chromium. Any request that does not go to the server fails the test. SCREENSHOTS names a folder for pictures. */
import { join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CUSTOMERS, useShop } from '../../server/api/shop.js';
import { runProgram } from '../../support/programs.js';

const shop = useShop();
let browser: Browser;

beforeAll(async () => {
  const executablePath = (await runProgram('sh', ['-c', 'command -v chromium'])).stdout.trim();
  if (!executablePath) throw new Error('MISSING INPUT: this suite needs chromium');
  browser = await chromium.launch({
    executablePath,
    args: ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
});
afterAll(() => browser?.close());

async function visit(name: string, path: string, use: (page: Page) => Promise<void>): Promise<string[]> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const faults: string[] = [];
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'request',
    (request) =>
      /^https?:/.test(request.url()) && !request.url().startsWith(shop.dev.url('/')) && faults.push(request.url()),
  );
  await page.goto(shop.dev.url(path));
  await use(page).finally(
    () => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) }),
  );
  await page.close();
  return faults;
}

test('Swagger UI shows the tables once it has a token, and runs a request', async () => {
  const faults = await visit('swagger', '/swagger-ui', async (page) => {
    await page.getByRole('button', { name: 'Authorize' }).click();
    await page.locator('.auth-container input').first().fill(shop.dev.secret);
    await page.locator('.auth-container button.authorize').first().click();
    await page.locator('.close-modal').click();
    await page.locator(`.opblock-get [data-path="${CUSTOMERS}"]`).click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByRole('button', { name: 'Execute', exact: true }).click();
    await page.locator('.live-responses-table').getByText('Blaise').scrollIntoViewIfNeeded();
  });
  expect(faults).toEqual([]);
});

test('the explorer loads the schema, and runs a query', async () => {
  const query = new URLSearchParams({
    access_token: shop.dev.secret,
    query: '{ customers(take: 2) { name orders { total } } }',
  });
  const faults = await visit('explorer', `/graphql/shop?${query}`, async (page) => {
    await page.locator('.graphiql-execute-button').click();
    await page.locator('.graphiql-response').getByText('Blaise').waitFor();
    await page.getByRole('button', { name: 'Show Documentation Explorer' }).click();
    await page.locator('.graphiql-doc-explorer').getByText('CustomerWhere', { exact: true }).waitFor();
  });
  expect(faults).toEqual([]);
});
