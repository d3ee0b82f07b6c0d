import { expect, test } from 'vitest';
import { untilDone, type Database } from '../../../../engine/index.js';
import { Catalog } from '../../../../server/sql/catalog/catalog.js';
import { databaseKey } from '../../../../server/sql/catalog/entries.js';
import { encodeRecord } from '../../../../server/sql/catalog/records.js';
import { TemporaryTables } from '../../../../server/sql/catalog/temporary-tables.js';
import { simulated } from '../../../support/engine.js';

const SHOP = { name: 'shöp', collation: 'binary' };

const begin = (engine: Database) => engine.begin({ isolation: 'read-committed', lockTimeoutMs: 10 });

async function openCatalog(engine: Database): Promise<Catalog> {
  const catalog = new Catalog(engine);
  await catalog.ready();
  await catalog.ready();
  return catalog;
}

function store({ engine, systemFamily }: Catalog, record: Buffer) {
  const transaction = begin(engine);
  transaction.put(systemFamily, databaseKey(SHOP.name), record);
  return transaction.commit();
}

test(
  'a definition appears with its commit, and outlasts a loss of power',
  simulated(async (machine) => {
    const catalog = await openCatalog(await machine.open());
    const { version } = catalog;
    const committed = store(catalog, encodeRecord({ kind: 'database', definition: SHOP }));
    expect(catalog.databases()).toEqual([]);
    await committed;
    expect(catalog.database(SHOP.name)).toEqual(SHOP);
    expect(catalog.version).toBeGreaterThan(version);

    machine.losePower();
    expect((await openCatalog(await machine.open())).databases()).toEqual([SHOP]);
  }),
);

test(
  'a record of an unknown version is refused by name',
  simulated(async (machine) => {
    const catalog = await openCatalog(await machine.open());
    await store(catalog, Buffer.from('{"version":99}'));
    await expect(catalog.ready()).rejects.toThrow('unknown format version 99');
  }),
);

test(
  'while a table is being built on, it can be read but not written',
  simulated(async (machine) => {
    const engine = await machine.open();
    const catalog = await openCatalog(engine);
    const [builder, user] = [begin(engine), begin(engine)];
    catalog.lock(builder, 'd', 't', 'no-writes');
    catalog.lock(user, 'd', 't', 'read');
    await expect(untilDone(() => catalog.lock(user, 'd', 't', 'write'))).rejects.toMatchObject({
      code: 'lock-timeout',
    });
    await expect(untilDone(() => catalog.lock(builder, 'd', 't', 'exclusive'))).rejects.toMatchObject({
      code: 'lock-timeout',
    });
  }),
);

test(
  "temporary tables' families go with their session, or after a crash",
  simulated(async (machine) => {
    const engine = await machine.open();
    const catalog = await openCatalog(engine);
    const [closed, crashed] = [new TemporaryTables(catalog), new TemporaryTables(catalog)];
    const transaction = begin(engine);
    for (const tables of [closed, crashed]) transaction.createFamily(`${tables.familyPrefix}t`);
    await transaction.commit();
    await closed.close();
    expect(engine.families().map(({ name }) => name)).toEqual(['system', `${crashed.familyPrefix}t`]);

    machine.losePower();
    const restarted = await openCatalog(await machine.open());
    expect(restarted.engine.families().map(({ name }) => name)).toEqual(['system']);
  }),
);
