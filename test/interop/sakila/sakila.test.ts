/** Sakila's dump goes unchanged through the `mariadb` client into both servers, which must then answer alike. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mariadbClient, startMariaDb } from '../../support/mariadb.js';
import { spawnServer } from '../../support/server.js';
import { readSharedData } from '../../support/shared-data.js';

const TABLES = `actor address category city country customer film film_actor film_category film_text inventory
  language payment rental staff store`.split(/\s+/);
const VIEWS = `customer_list film_list nicer_but_slower_film_list staff_list sales_by_store sales_by_film_category
  actor_info`.split(/\s+/);
/** The sixth of March 2006, a month after the last rentals. */
const SETTINGS = "SET time_zone = '+00:00', timestamp = 1141603200;";

let servers;

/** What each server prints. */
function ask(sql: string): Promise<string[]> {
  return Promise.all(
    servers.map(async ({ port }) => {
      const { stdout, stderr } = await mariadbClient(port, sql, ['--binary-as-hex']);
      expect(stderr).toBe('');
      return stdout;
    }),
  );
}

async function expectSameAnswer(sql: string, normalize = (text: string) => text): Promise<void> {
  const [ours, theirs] = await ask(`USE sakila; ${SETTINGS} ${sql}`);
  expect(theirs).not.toBe('');
  expect(normalize(ours).split('\n')).toEqual(normalize(theirs).split('\n'));
}

function sortRows(text: string): string {
  return text.split('\n').sort().join('\n');
}

/** Some views have a GROUP_CONCAT that names no order. */
function sortRowsAndLists(text: string): string {
  return sortRows(text.replace(/[^\t\n]+/g, (cell) => cell.split(', ').sort().join(', ')));
}

beforeAll(async () => {
  servers = await Promise.all([spawnServer(), startMariaDb()]);
  const dump = ['schema', 'data'].map((part) => readSharedData(`dumps/sakila-${part}.sql.gz`));
  await ask([SETTINGS, ...dump].join('\n'));
  await ask(`USE sakila; ANALYZE TABLE ${TABLES.join(', ')}`);
});

afterAll(() => Promise.all(servers.map((server) => server.close())));

test.each(TABLES)('the table %s has the same rows', async (table) => {
  // MariaDB skips the version comments that hold the addresses' locations, so that column is checked apart.
  const columns = table === 'address' ? 'address_id, address, address2, district, city_id, postal_code, phone' : '*';
  await expectSameAnswer(`SELECT ${columns} FROM ${table}`, sortRows);
});

test('there are 16,044 rentals, and a location comes back as it went in', async () => {
  const sql = 'SELECT COUNT(*) FROM rental; SELECT HEX(location) FROM address WHERE address_id = 1';
  const { stdout } = await mariadbClient(servers[0].port, sql, ['sakila']);
  expect(stdout).toBe('16044\n0000000001010000003E0A325D63345CC0761FDB8D99D94840\n');
});

test.each(VIEWS)('the view %s has the same rows', (view) =>
  expectSameAnswer(`SELECT * FROM ${view}`, sortRowsAndLists),
);

test.each([
  "SELECT customer_id, get_customer_balance(customer_id, '2005-08-01') FROM customer WHERE customer_id < 60",
  'SELECT inventory_id, inventory_held_by_customer(inventory_id), inventory_in_stock(inventory_id) FROM inventory',
  'CALL film_in_stock(2, 2, @count); SELECT @count',
  'CALL film_not_in_stock(2, 2, @count); SELECT @count',
  'CALL rewards_report(1, 2.50, @count); SELECT @count',
  'CALL rewards_report(0, 1, @count)',
])('%s', (sql) => expectSameAnswer(sql, sortRows));

test('the triggers keep film_text in step, and stamp new rows', () =>
  expectSameAnswer(`
    INSERT INTO film (film_id, title, description, language_id) VALUES (2000, 'NEW', 'A new film', 1);
    SELECT * FROM film_text WHERE film_id > 999;
    UPDATE film SET film_id = film_id + 2000, title = CONCAT(title, '!') WHERE film_id > 999 ORDER BY film_id DESC;
    SELECT * FROM film_text WHERE film_id > 998;
    SELECT film_id, COUNT(*) FROM inventory WHERE film_id > 998 GROUP BY film_id ORDER BY film_id;
    DELETE FROM film WHERE film_id = 4000;
    SELECT COUNT(*) FROM film_text;
    INSERT INTO rental (rental_date, inventory_id, customer_id, staff_id) VALUES ('2000-01-01', 1, 1, 1);
    SELECT * FROM rental WHERE rental_id = LAST_INSERT_ID()`));
