import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { ORDERS, useShop } from './shop.js';

const DOCUMENT = '/api/v1/openapi.json';
const shop = useShop();

test('the document is valid, follows DDL, and has only the tables that its reader may see', async () => {
  await shop.root.query(
    'CREATE TABLE `odd {one}` (`a b` JSON, v VECTOR(2) COMMENT "<b>"); CREATE VIEW seen AS SELECT 1',
  );
  const documents = await Promise.all(
    [shop.anyone, shop.clerk, shop.dev].map(async (client) => (await client.get(DOCUMENT)).body),
  );
  for (const document of documents) expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(documents.map(({ components }) => Object.keys(components.schemas).length)).toEqual([0, 1, 4]);
  expect(documents[2].paths).toHaveProperty([`${ORDERS}/{id}`, 'patch']);
});

test('each of its operations is a route', async () => {
  const dev = await shop.anyone.as('dev');
  const { paths } = (await shop.anyone.get(DOCUMENT)).body;
  for (const [path, operations] of Object.entries(paths).filter(([path]) => !/logout|\/ws$/.test(path))) {
    for (const method of Object.keys(operations)) {
      const { text } = await dev.send(method.toUpperCase(), path.replace(/\{\w+\}/g, 'nope'));
      expect(text, `${method} ${path}`).not.toMatch(/There is no route|INTERNAL_ERROR/);
    }
  }
});
