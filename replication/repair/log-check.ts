/** Checks what a recovery would read besides SSTables: the newest manifest, and the log after it. */
import { EngineError, messageOf } from '../../engine/index.js';
import type { NodeContext } from '../context.js';
import { LogReader } from '../log/log-reader.js';
import { manifestKey, readManifest } from '../log/manifests.js';
import { slotKey } from '../log/segment.js';
import type { ObjectKey } from '../store/object-store.js';
import { faultOf } from './scrubber.js';

/** A primary has all of it in memory, so a new manifest makes the damaged part needless. Says whether all is well. */
export async function scrubLog(context: NodeContext): Promise<boolean> {
  const { host, engine, standing } = context;
  const { manifest } = standing;
  const cause = engine.writable ? await faultOf(checkLog(context)) : undefined;
  // What an older manifest needed may have been collected.
  if (cause === undefined || standing.manifest !== manifest) return true;
  const mend = async () => {
    await engine.republish();
    await checkLog(context);
  };
  const failure = await mend().then(() => undefined, messageOf);
  const action = `Wrote a new manifest, which a recovery starts from${failure ? `, in vain: ${failure}` : '. History across the damage is lost'}`;
  host.report?.({
    kind: 'damaged-log',
    subject: manifestKey(manifest.number),
    cause,
    action,
    outcome: failure ? 'unmended' : 'mended',
  });
  return failure === undefined;
}

async function checkLog({ bucket, standing }: NodeContext): Promise<void> {
  const { manifest, position: end } = standing;
  const missing = (key: ObjectKey) => new EngineError('corruption', `${bucket.describe(key)} is missing`);
  if ((await readManifest(bucket, manifest.number)) === undefined) throw missing(manifestKey(manifest.number));
  const reader = new LogReader(bucket);
  for (let { position } = manifest; position.slot < end.slot;) {
    const stretch = await reader.read(position);
    ({ position } = stretch);
    if (stretch.isAtGap && position.slot < end.slot) throw missing(slotKey(position.slot));
  }
}
