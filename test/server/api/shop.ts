/** A server with `--api`, and a small shop that is made anew for each test. */
import type { Connection } from 'mysql2/promise';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import type { ServerOptions } from '../../../server/server.js';
import { ApiClient, PASSWORD } from '../../support/api.js';
import { rowsOf, startTestServer, type TestServer } from '../../support/server.js';

export const CUSTOMERS = '/api/v1/datasets/shop.customers/data';
export const ORDERS = '/api/v1/datasets/shop.orders/data';
export const PROJECT = '/api/v1/projects/shop';

export const SHOP = `DROP DATABASE IF EXISTS shop; CREATE DATABASE shop; USE shop;
  CREATE TABLE customers (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(80) NOT NULL UNIQUE, city VARCHAR(40), visits INT NOT NULL DEFAULT 0, tags JSON);
  CREATE TABLE orders (id BIGINT PRIMARY KEY, customer_id INT, total DECIMAL(30, 2) NOT NULL, placed DATETIME, FOREIGN KEY (customer_id) REFERENCES customers (id));
  INSERT INTO customers (name, city) VALUES ('Ada', 'London'), ('Blaise', 'Paris'), ('Charles', 'London'), ('Dorothy', NULL);
  INSERT INTO orders VALUES (1, 1, 10.50, '2026-01-05 10:00:00'), (2, 1, 20, '2026-02-01 09:30:00'), (3, 2, 5.25, '2026-02-11 18:00:00'),
    (9007199254740993, NULL, 1234567890123456789012345.67, NULL);`;

export const ACCOUNTS = `CREATE USER dev IDENTIFIED BY '${PASSWORD}', clerk IDENTIFIED BY '${PASSWORD}';
  GRANT developer TO dev; GRANT SELECT ON shop.customers TO clerk;`;

interface Shop {
  server: TestServer;
  root: Connection;
  anyone: ApiClient;
  /** Has the role developer. */
  dev: ApiClient;
  /** May only read the customers. */
  clerk: ApiClient;
  rows(sql: string, values?: unknown[]): Promise<unknown[][]>;
}

export function useShop(options: ServerOptions | (() => Promise<ServerOptions>) = {}): Shop {
  const shop = { rows: (sql, values) => rowsOf(shop.root, sql, values) } as Shop;
  beforeAll(async () => {
    shop.server = await startTestServer({
      api: true,
      root_password: PASSWORD,
      ...(typeof options === 'function' ? await options() : options),
    });
    shop.root = await shop.server.connect({ multipleStatements: true, password: PASSWORD });
    await shop.root.query(SHOP + ACCOUNTS);
    shop.anyone = new ApiClient(shop.server);
    [shop.dev, shop.clerk] = [await shop.anyone.as('dev'), await shop.anyone.as('clerk')];
  });
  beforeEach(async () => void (await shop.root.query(SHOP)));
  afterAll(() => shop.server.close());
  return shop;
}
