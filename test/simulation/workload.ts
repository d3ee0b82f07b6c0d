/** The commits that clients make, and what they mean. Each carries a token that no other has. */
import { type Batch, type Engine, type Random, untilDone } from '../../engine/index.js';
import { scan } from '../support/engine.js';

/** The keys and values of each family, by its id. */
export type Contents = Readonly<Record<number, Readonly<Record<string, string>>>>;

export const ROWS = 'rows';

const KEYS = 24;
const TOKEN_KEY = 'token';
const BULK_KEYS = ['a', 'b', 'c'];
const BULK_PREFIX = 'bulk ';

/** Changes some rows, and now and then replaces a family by one that is loaded from SSTables of its own. */
export async function commitToken(engine: Engine, token: string, random: Random): Promise<void> {
  const transaction = engine.begin({ isolation: 'read-committed', lockTimeoutMs: 2000 });
  const [written, deleted, value] = [anyKey(random), anyKey(random), Buffer.from(token)];
  try {
    const rows = engine.family(ROWS)?.id ?? (await untilDone(() => transaction.createFamily(ROWS)));
    await untilDone(() => transaction.put(rows, TOKEN_KEY, value));
    await untilDone(() => transaction.delete(rows, deleted));
    await untilDone(() => transaction.put(rows, written, value));
    if (random() < 0.1) {
      const old = engine.families().find(({ name }) => name.startsWith(BULK_PREFIX));
      if (old !== undefined) await untilDone(() => transaction.dropFamily(old.id));
      const loader = transaction.bulkLoad(await untilDone(() => transaction.createFamily(BULK_PREFIX + token)));
      for (const key of BULK_KEYS) await untilDone(() => loader.add(key, value));
      await loader.finish();
    }
    await transaction.commit();
  } finally {
    transaction.rollback();
  }
}

export function anyKey(random: Random): string {
  return `key ${Math.floor(random() * KEYS)}`;
}

export function tokenOf({ writes }: Batch): string {
  return writes.find(({ key }) => key === TOKEN_KEY)!.value!.toString();
}

export function contentsAfter(before: Contents, batch: Batch): Contents {
  const after: Record<number, Record<string, string>> = { ...before };
  for (const { kind, id } of batch.familyChanges) {
    if (kind === 'drop') delete after[id];
    else after[id] = {};
  }
  for (const { family } of batch.ingests)
    after[family] = Object.fromEntries(BULK_KEYS.map((key) => [key, tokenOf(batch)]));
  for (const { family, key, value } of batch.writes) {
    after[family] = { ...after[family] };
    if (value === undefined) delete after[family][key];
    else after[family][key] = value.toString();
  }
  return after;
}

/** Everything, as of the call. */
export async function readContents(engine: Engine): Promise<Contents> {
  const snapshot = engine.snapshot();
  const contents: Record<number, Record<string, string>> = {};
  try {
    for (const { id } of engine.families()) contents[id] = Object.fromEntries(await scan(snapshot, id));
    return contents;
  } finally {
    snapshot.release();
  }
}
