import { ReplicationError } from '../errors.js';
import type { Bucket } from './bucket.js';

const RACERS = 4;

/** Refuses a store on which two primaries could both believe that they own a slot. `name` is new to the bucket. */
export async function proveStore(bucket: Bucket, name: string): Promise<void> {
  const key = `scratch/${name}` as const;
  const entries = Array.from({ length: RACERS }, (_, racer) => Buffer.from(`racer ${racer}`));
  const won = await Promise.all(entries.map((entry) => bucket.create(key, entry)));
  const winners = entries.filter((_, racer) => won[racer]);
  const [stored, listed] = await Promise.all([bucket.get(key), bucket.names('scratch')]);
  await bucket.remove(key);

  const unfit = (fault: string): Error =>
    new ReplicationError('unfit-store', `${bucket.location} cannot hold a database safely: ${fault}`);
  if (winners.length !== 1) {
    throw unfit(`${winners.length} of ${RACERS} writes with If-None-Match: * won the same key, and exactly one must`);
  }
  if (!stored?.equals(winners[0])) throw unfit('a read did not return the object that had just been written');
  if (!listed.includes(name)) throw unfit('a listing left out the object that had just been written');
}
