import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Connection } from 'mysql2/promise';
import { expect, test } from 'vitest';
import { type PlaceSettings, restore, withPlace } from '../../../replication/index.js';
import { temporaryDirectory } from '../../replication/fixture.js';
import { startTestServer } from '../../support/server.js';
import { seededRandom } from '../../support/simulated-clock.js';
import { eventually } from '../../support/waiting.js';
import { markTime, sequenceOf, serve } from './fixture.js';
import { contents, listed, type Row, Story, type Tables } from './story.js';

const POINTS = Number(process.env.HISTORY_POINTS ?? 12);
const STEPS = Math.min(300, 100 + POINTS);
const STEPS_TO_A_CHANGE_OF_SERVER = 30;
const SMALL = { unified_memtable_write_buffer_size: 16_384, time_zone: '+00:00' };

interface State {
  readonly sequence: number;
  readonly time: string;
  readonly tables: ReturnType<typeof listed>;
}

interface Stage {
  readonly settings: PlaceSettings;
  /** Restarts, or fails over. Gives a connection to the server that now takes writes. */
  readonly changeServer: () => Promise<Connection>;
  readonly readers: () => Promise<Connection[]>;
}

async function inDirectory(): Promise<Stage> {
  const dataDirectory = await temporaryDirectory();
  let current = await serve({ ...SMALL, data_dir: dataDirectory });
  const changeServer = async () => {
    await current.server.close();
    return (current = await serve({ ...SMALL, data_dir: dataDirectory })).root;
  };
  return { settings: { dataDirectory }, changeServer, readers: async () => [current.root] };
}

async function inBucket(): Promise<Stage> {
  const path = await temporaryDirectory();
  const options = { ...SMALL, object_store_path: path, objstore_collection_grace: 1500 };
  const nodes = [(await serve(options)).root, (await serve(options)).root];
  const changeServer = async () => {
    await nodes.reverse()[0].query('SET GLOBAL promote_primary = ON');
    return nodes[0];
  };
  const isCollected = () => {
    const numbers = readdirSync(join(path, 'manifest')).map(Number);
    return numbers.length < Math.max(...numbers) / 2 || undefined;
  };
  const readers = () => eventually('a collection', isCollected).then(() => nodes);
  return { settings: { dataDirectory: path, store: { backend: 'fs', path } }, changeServer, readers };
}

/** Rebuilds the tables from the feed alone, and notes them after each commit. Each page may come from another node. */
async function replayFeed(readers: readonly Connection[], lastSequence: number) {
  const tables: Tables = new Map();
  const states = new Map<number, State['tables']>();
  for (let sequence = 0; sequence < lastSequence; sequence++) {
    const reader = readers[(sequence >> 4) % readers.length];
    const [changes] = await reader.execute('SELECT * FROM CHANGES(?, ?)', [sequence, sequence + 1]);
    for (const change of changes as { table_name: string; operation: string; before_row: Row; after_row: Row }[]) {
      const { table_name: name, operation, before_row: before, after_row: after } = change;
      expect(tables.has(name), `${operation} of ${name}`).toBe(operation !== 'create');
      if (operation === 'create') tables.set(name, new Map());
      if (operation === 'drop') tables.delete(name);
      if (!before && !after) continue;
      const rows = tables.get(name)!;
      const id = (before ?? after).id as number;
      expect(before).toEqual(rows.get(id) ?? null);
      if (after) rows.set(id, after);
      else rows.delete(id);
    }
    states.set(sequence + 1, listed(tables));
  }
  return states;
}

async function restored(settings: PlaceSettings, point: { sequence: number } | { timeMs: number }) {
  const dataDirectory = await temporaryDirectory();
  await withPlace(settings, (source) => withPlace({ dataDirectory }, (target) => restore(source, target, { point })));
  const server = await startTestServer({ data_dir: dataDirectory });
  return contents(await server.connect()).finally(() => server.close());
}

test.each([
  ['a directory, through restarts', inDirectory],
  ['a bucket, through failovers and collections', inBucket],
])(
  'AS OF, a restore and the feed agree with the model in %s',
  async (_, setUp) => {
    const random = seededRandom(Number(process.env.HISTORY_SEED ?? 1));
    const stage = await setUp();
    const story = new Story(random);
    const states: State[] = [];
    for (let writer: Connection | undefined; states.length < STEPS;) {
      if (!writer || states.length % STEPS_TO_A_CHANGE_OF_SERVER === 0) {
        writer = await stage.changeServer();
        await writer.query('CREATE DATABASE IF NOT EXISTS story; USE story');
      }
      await story.step(writer);
      states.push({ sequence: await sequenceOf(writer), time: await markTime(writer), tables: listed(story.tables) });
    }

    const readers = await stage.readers();
    for (let checked = 0; checked < POINTS; checked++) {
      const { sequence, time, tables } = states[Math.floor(random() * states.length)];
      const isByTime = random() < 0.5;
      const clause = `FOR SYSTEM_TIME AS OF ${isByTime ? `'${time}'` : `TRANSACTION ${sequence}`}`;
      expect(await contents(readers[checked % readers.length], clause), clause).toEqual(tables);
      const point = isByTime ? { timeMs: Date.parse(`${time}Z`) } : { sequence };
      expect(await restored(stage.settings, point), `restored ${clause}`).toEqual(tables);
    }

    const fromFeed = await replayFeed(readers, states.at(-1)!.sequence);
    for (const { sequence, tables } of states)
      expect(fromFeed.get(sequence), `the feed at ${sequence}`).toEqual(tables);
  },
  60_000 + 1000 * POINTS,
);
