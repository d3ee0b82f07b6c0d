/**
 * A parent rewrites all its data again and again, fails over, and collects with no grace at all, over a store that
 * misbehaves. Meanwhile branches are made of it, and its primary is put to sleep in the middle of collections. Every
 * branch that is reported made has to show its parent's state of that moment, when it is opened at the very end.
 */
import { deepEqual, ok } from 'node:assert';
import { EngineError, type FamilyId, sleep } from '../../../engine/index.js';
import { BucketPlace } from '../../../replication/copy/bucket-place.js';
import { createBranch, deleteBranch, OutsideHistory, ReplicationError } from '../../../replication/index.js';
import { Bucket } from '../../../replication/store/bucket.js';
import { contentsOf, createFamily, fill, numberedKey } from '../../support/engine.js';
import { SimulatedMachine, World } from '../../support/simulated-cluster.js';
import { simulatedHost } from '../../support/simulated-host.js';

const ROWS = 40;
const BRANCHES = 4;
const SETTINGS = {
  historyRetentionMs: 0,
  collectionGraceMs: 0,
  requestTimeoutMs: 500,
  engine: { memtableBytes: 3000 },
};

/** A break of the protocol, made to show that it is noticed. */
export type Flaw = 'ignores pins' | 'does not verify';

/** Returns how many branches were made and checked. */
export function simulateBranches(seed: number, flaw?: Flaw): Promise<number> {
  const story = new Story(seed, flaw);
  return story.clock.run(story.tell());
}

class Story extends World {
  private family: FamilyId = 0;
  private isOver = false;

  constructor(
    seed: number,
    private readonly flaw?: Flaw,
  ) {
    super(seed);
  }

  async tell(): Promise<number> {
    const machines = ['a', 'b'].map((name) => new SimulatedMachine(this, name, SETTINGS));
    for (const machine of machines) await machine.start();
    this.family = await createFamily(machines[0].node!.engine, 'rows');
    await this.rewrite(machines[0]);
    this.store.faultRate = this.random() < 0.5 ? 0 : 0.02;
    const churn = Promise.all([
      ...machines.map((machine) => this.keepRewriting(machine)),
      this.keepFailingOver(machines),
    ]);

    const made = await this.makeBranches();
    await sleep(this.clock, 3000);
    this.isOver = true;
    this.store.faultRate = 0;
    await churn;
    for (const [name, sequence] of made) await this.check(name, sequence);

    for (const { name } of await this.place().branches()) await deleteBranch(this.place(), name);
    ok(![...this.store.objects.keys()].some((key) => made.has(key.split('/')[1])), 'a deleted branch leaves nothing');
    return made.size;
  }

  /** Each commit gives every row its own sequence. */
  private async rewrite({ node }: SimulatedMachine): Promise<void> {
    const value = String(node!.engine.lastSequence + 1);
    await fill(node!.engine, this.family, 0, ROWS, () => value);
  }

  private async keepRewriting(machine: SimulatedMachine): Promise<void> {
    while (!this.isOver) {
      await sleep(machine.link.clock, this.random() * 200);
      if (machine.node!.engine.writable) await this.rewrite(machine).catch(expectOutage);
    }
  }

  private async keepFailingOver(machines: readonly SimulatedMachine[]): Promise<void> {
    for (let turn = 0; !this.isOver; turn++) {
      await sleep(this.clock, this.random() * 4000);
      const [sleeper, successor] = turn % 2 === 0 ? machines : machines.toReversed();
      sleeper.pause();
      await successor.node!.promote().catch(expectOutage);
      await sleep(this.clock, this.random() * 2000);
      sleeper.resume();
    }
  }

  private async makeBranches(): Promise<Map<string, number>> {
    const made = new Map<string, number>();
    for (let number = 0; number < BRANCHES; number++) {
      await sleep(this.clock, this.random() * 1000);
      const copied = await createBranch(this.place(), `b${number}`).catch(expectOutage);
      if (copied) made.set(`b${number}`, copied.sequence);
      if (this.flaw === 'ignores pins')
        for (const name of this.store.names('pin')) this.store.objects.delete(`pin/${name}`);
    }
    return made;
  }

  private async check(name: string, sequence: number): Promise<void> {
    const machine = new SimulatedMachine(this, name, SETTINGS, `branches/${name}/`);
    const node = await machine.start();
    const rowsAt = (value: number) => Array.from({ length: ROWS }, (_, row) => [numberedKey(row), String(value)]);
    deepEqual(await contentsOf(node.engine, this.family), rowsAt(sequence), `the branch ${name}`);
    await this.rewrite(machine);
    await node.engine.purge();
    deepEqual(await contentsOf(node.engine, this.family), rowsAt(sequence + 1), `the branch ${name}, written`);
    await node.close();
  }

  /** As a program beside the cluster sees the parent. It is sometimes slow to make its pin. */
  private place(): BucketPlace {
    const { clock, random } = this;
    const host = simulatedHost({ clock, random });
    const onRequest = (operation: string, key: string) =>
      operation === 'put' && key.startsWith('pin/') && random() < 0.4 ? sleep(clock, random() * 2500) : undefined;
    const place = new BucketPlace(new Bucket(this.store.connect({ clock, onRequest }), host, 5000), {
      host,
      temporaryDirectory: '/tmp',
    });
    if (this.flaw !== 'does not verify') return place;
    const bases = place.archive.bases.bind(place.archive);
    place.archive.bases = async () => (await bases()).map((base) => ({ ...base, isKept: async () => true }));
    return place;
  }
}

function expectOutage(error: unknown): undefined {
  const isOutage = error instanceof ReplicationError || error instanceof OutsideHistory;
  if (!isOutage && !(error instanceof EngineError && error.code !== 'corruption')) throw error;
}
