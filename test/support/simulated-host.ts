import { type Clock, type Disk, type Host, InlineJobRunner, type Random, silentLogger } from '../../engine/index.js';
import { SimulatedDisk } from './simulated-disk.js';

/** A host with no threads and no real I/O, on which the same seed gives the same run. */
export function simulatedHost(parts: { clock: Clock; random: Random; disk?: Disk }): Host {
  const { clock, random, disk = new SimulatedDisk(clock, random) } = parts;
  return { disk, clock, random, logger: silentLogger, startJobRunner: () => new InlineJobRunner(disk) };
}
