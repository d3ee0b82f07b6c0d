import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type FamilyId, sleep } from '../../engine/index.js';
import type { Node, NodeSettings } from '../../replication/index.js';
import { contentsOf, createFamily, fill } from '../support/engine.js';
import { SimulatedMachine, World } from '../support/simulated-cluster.js';

export async function temporaryDirectory(): Promise<string> {
  const directory = await mkdtemp(join(tmpdir(), 'neapdb-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  return directory;
}

export class TestWorld extends World {
  /** Starts a node on a new machine. */
  async start(name: string, settings: Partial<NodeSettings> = {}): Promise<[Node, SimulatedMachine]> {
    const machine = new SimulatedMachine(this, name, settings);
    return [await machine.start(), machine];
  }

  wait(delayMs: number): Promise<void> {
    return sleep(this.clock, delayMs);
  }
}

/** Makes a test body that runs in a new world, in its virtual time. */
export function inWorld(body: (world: TestWorld) => Promise<void>): () => Promise<void> {
  return () => {
    const world = new TestWorld(1);
    return world.clock.run(body(world));
  };
}

/** A family whose rows are numbered from 0, and all in SSTables. */
export async function flushedRows({ engine }: Node, count: number): Promise<FamilyId> {
  const family = await createFamily(engine, 'rows');
  for (let first = 0; first < count; first += 500) await fill(engine, family, first, Math.min(500, count - first));
  await engine.flush();
  await engine.idle();
  return family;
}

export async function countRows({ engine }: Node, family: FamilyId): Promise<number> {
  return (await contentsOf(engine, family)).length;
}
