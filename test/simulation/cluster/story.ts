/**
 * One seed is the story of three nodes and two controllers, all running the real code. Clients write to whichever node
 * takes writes and read from all, while the store misbehaves and faults strike two at a time. Then the faults stop.
 *
 * No acknowledged commit may be lost, every state that a replica shows has to be a prefix of the log, a locking read
 * may answer only with what is in the log, and the cluster has to settle on one primary.
 */
import { equal, ok } from 'node:assert';
import { decodeBatch, EngineError, readFile, silentLogger, sleep } from '../../../engine/index.js';
import {
  FailoverController,
  type Node,
  type NodeSettings,
  ReplicationError,
  type Role,
} from '../../../replication/index.js';
import { decodeSegment, FENCE_BYTES } from '../../../replication/log/segment.js';
import { SimulatedMachine, World } from '../../support/simulated-cluster.js';
import { readLocked } from '../locking-reads.js';
import { commitToken, readContents, tokenOf } from '../workload.js';
import { Auditor } from './auditor.js';
import { FAULTS } from './faults.js';

const FAULTS_IN_A_ROW = 3;
const CLIENTS_PER_NODE = 2;
const SETTLING_MS = 60_000;
const STEADY_MS = 4000;

export class Tally {
  acknowledged = 0;
  unacknowledged = 0;
  checkedReads = 0;
  /** Locking reads that had to wait for a commit to reach the bucket. */
  heldReads = 0;
  epochs = 0;
  switchovers = 0;
  setAside = 0;
  /** Of those that slept through both a failover and a collection. */
  sleepers = { primary: 0, candidate: 0, replica: 0 };
}

/** A break of the protocol, made to show that it is noticed. */
type Flaw = 'collects fences' | 'answers early';

/** Throws if the cluster breaks a promise. */
export async function simulateCluster(seed: number, tally = new Tally(), flaw?: Flaw): Promise<Story> {
  const story = new Story(seed, tally, flaw);
  // The collector knows a fence by its size.
  if (flaw === 'collects fences') story.store.listedBytes = (bytes) => Math.max(bytes.length, FENCE_BYTES + 1);
  await story.clock.run(story.tell());
  return story;
}

export class Story extends World {
  readonly auditor = new Auditor(this.store, (error) => this.fail(error));
  readonly controllers: FailoverController[] = [];
  private readonly isSynchronous = this.random() < 0.7;
  /** The commits that were acknowledged from a local disk which still exists. */
  private readonly promised = new Map<string, SimulatedMachine>();
  private acknowledgedSequence = 0;
  private tokens = 0;
  private areClientsDone = false;
  private fail: (error: unknown) => void = () => {};

  constructor(
    seed: number,
    readonly tally: Tally,
    private readonly flaw?: Flaw,
  ) {
    super(seed);
  }

  tell(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.fail = reject;
      this.play().then(resolve, reject);
    });
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.random() * choices.length)];
  }

  wait(delayMs: number): Promise<void> {
    return sleep(this.clock, delayMs);
  }

  inRole(role: Role): SimulatedMachine[] {
    return this.machines.filter((machine) => !machine.isPaused && machine.node?.status().role === role);
  }

  kill(machine: SimulatedMachine, how: 'process' | 'power' | 'disk'): void {
    machine.kill(how);
    if (how !== 'disk') return;
    for (const [token, holder] of this.promised) if (holder === machine) this.promised.delete(token);
  }

  /** Starts a process in place of any other, and another whenever a start fails, as a supervisor does. */
  boot(machine: SimulatedMachine): void {
    machine.kill();
    const { clock } = machine.link;
    const run = async (): Promise<void> => {
      const node = await machine.start().catch((error: unknown) => this.expectFault(error));
      if (node === undefined) return void clock.after(500, () => this.boot(machine));
      const clients = Array.from({ length: CLIENTS_PER_NODE }, () => this.write(machine, node));
      await Promise.all([...clients, this.read(machine, node), this.lockAndRead(machine, node)]);
    };
    run().catch(this.fail);
  }

  private async play(): Promise<void> {
    const settings = this.chooseSettings();
    this.store.faultRate = this.pick([0, 0.01, 0.03, 0.08]);
    this.store.pageObjects = this.pick([5, 1000]);
    for (const name of ['a', 'b', 'c']) this.boot(new SimulatedMachine(this, name, settings));
    this.startController();
    this.startController();
    await this.wait(this.random() * 2000);
    await Promise.all([this.strike(), this.random() < 0.5 && this.strike()]);

    this.store.faultRate = 0;
    await this.settle();
    await this.checkEnding(settings);
  }

  private chooseSettings(): Partial<NodeSettings> {
    return {
      walSyncOnCommit: this.isSynchronous,
      walSyncThresholdBytes: this.pick([100, 10_000]),
      commitTimeoutMs: 2000,
      requestTimeoutMs: this.pick([200, 600]),
      replicaSyncIntervalMs: this.pick([300, 1000]),
      localCacheMaxBytes: this.pick([0, 1, 2000]),
      historyRetentionMs: this.pick([0, 0, 4000]),
      collectionGraceMs: this.pick([0, 2000]),
      engine: { memtableBytes: this.pick([1000, 3000]), blockCacheBytes: this.pick([0, 1 << 16]), spillBytes: 4096 },
    };
  }

  private startController(): void {
    const cluster = { members: async () => this.machines };
    const options = { checkIntervalMs: 1000, failureThreshold: this.pick([1, 3]), changeTimeoutMs: 4000 };
    const controller = new FailoverController(cluster, { clock: this.clock, logger: silentLogger }, options);
    this.controllers.push(controller);
    this.wait(this.random() * 1000)
      .then(() => controller.run())
      .catch(this.fail);
  }

  private async strike(): Promise<void> {
    for (let faults = 0; faults < FAULTS_IN_A_ROW; faults++) {
      await this.pick(FAULTS)(this);
      await this.wait(this.random() * 1000);
      this.auditor.checkRecoverable();
    }
  }

  private async write(machine: SimulatedMachine, { engine }: Node): Promise<void> {
    const { clock } = machine.link;
    while (!this.areClientsDone) {
      await sleep(clock, this.random() * (engine.writable ? this.pick([20, 1000]) : 2000));
      if (!engine.writable) continue;
      const token = `${machine.name}${this.tokens++}`;
      try {
        await commitToken(engine, token, this.random);
      } catch (error) {
        this.expectFault(error);
        this.tally.unacknowledged++;
        continue;
      }
      this.tally.acknowledged++;
      if (!this.isSynchronous) this.promised.set(token, machine);
      else ok(this.auditor.tokens.has(token), `acknowledged commit ${token} is lost`);
      if (this.isSynchronous) this.acknowledgedSequence = Math.max(this.acknowledgedSequence, engine.visibleSequence);
    }
  }

  private async read(machine: SimulatedMachine, node: Node): Promise<void> {
    const { clock } = machine.link;
    let leastSequence = 0;
    while (!this.areClientsDone) {
      await sleep(clock, this.random() * 4000);
      try {
        const acknowledged = this.acknowledgedSequence;
        if (this.random() < 0.5)
          await node.catchUp()?.then(() => (leastSequence = Math.max(leastSequence, acknowledged)));
        const { role, ready, sequence } = node.status();
        if (!this.isSynchronous && (role === 'primary' || !ready)) continue;
        ok(sequence >= leastSequence, `${machine.name} shows commit ${sequence}, and owes ${leastSequence}`);
        leastSequence = sequence;
        this.auditor.checkState(machine.name, sequence, await readContents(node.engine));
        this.tally.checkedReads++;
      } catch (error) {
        // A read that outlasts the grace fails, which is allowed. That nothing needed is deleted is checked apart.
        if (!/sst\/\S+ is missing/.test(String(error))) this.expectFault(error);
      }
    }
  }

  /** Only where commits are acknowledged from the bucket does a reader wait for it. */
  private async lockAndRead(machine: SimulatedMachine, { engine }: Node): Promise<void> {
    const { clock } = machine.link;
    while (this.isSynchronous && !this.areClientsDone) {
      await sleep(clock, this.random() * (engine.writable ? 200 : 2000));
      if (!engine.writable) continue;
      const answersEarly = this.flaw === 'answers early';
      const sighting = await readLocked(engine, this.random, answersEarly).catch((error) => this.expectFault(error));
      if (sighting === undefined) continue;
      this.auditor.checkSighting(sighting);
      if (sighting.wasHeld) this.tally.heldReads++;
    }
  }

  /** Rethrows anything but what an outage, a change of role or another client can cause. */
  private expectFault(error: unknown): undefined {
    const isOutage = error instanceof ReplicationError && ['unreachable', 'superseded'].includes(error.code);
    const isRefusal = error instanceof EngineError && error.code !== 'corruption';
    if (!isOutage && !isRefusal) throw error;
  }

  /** Waits until every node has been ready, under the same primary, for a good while. */
  private async settle(): Promise<void> {
    const startMs = this.clock.now();
    let steady = { sinceMs: startMs, epoch: 0, sequence: 0 };
    while (this.clock.now() - steady.sinceMs < STEADY_MS || this.auditor.position.sequence === steady.sequence) {
      ok(this.clock.now() - startMs < SETTLING_MS, 'the cluster does not settle on one primary that commits');
      await this.wait(500);
      const statuses = this.machines.map(({ node }) => node?.status());
      const isSteady = statuses.every((status) => status?.ready && status.epoch === steady.epoch);
      if (isSteady && this.inRole('primary').length === 1) continue;
      steady = {
        sinceMs: this.clock.now(),
        epoch: this.auditor.newest?.epoch ?? 0,
        sequence: this.auditor.position.sequence,
      };
    }
  }

  private async checkEnding(settings: Partial<NodeSettings>): Promise<void> {
    this.areClientsDone = true;
    for (const controller of this.controllers) controller.stop();
    await this.wait(2000);
    await this.inRole('primary').at(0)?.stepDown();
    await new SimulatedMachine(this, 'newcomer', settings).start();
    for (const { name, node } of this.machines) {
      await node!.catchUp();
      equal(node!.status().sequence, this.auditor.position.sequence, `${name} has lost the end of the log`);
      this.auditor.checkState(name, node!.status().sequence, await readContents(node!.engine));
    }
    this.auditor.checkRecoverable();
    for (const [token, machine] of this.promised) {
      if (this.auditor.tokens.has(token)) continue;
      ok(tokensSetAside(machine).includes(token), `acknowledged commit ${token} is lost, and not set aside`);
      this.tally.setAside++;
    }
    this.tally.epochs += this.store
      .names('wal')
      .filter((name) => this.store.objects.get(`wal/${name}`)!.length === FENCE_BYTES).length;
    for (const { node } of this.machines) await node!.close();
  }
}

function tokensSetAside({ disk }: SimulatedMachine): string[] {
  const paths = disk.paths().filter((path) => /set-aside\/.*\/commits$/.test(path));
  const records = paths.flatMap((path) => decodeSegment(readFile(disk, path), path).records);
  return records.map(({ bytes }) => tokenOf(decodeBatch(bytes)));
}
