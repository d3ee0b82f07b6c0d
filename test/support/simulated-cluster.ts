/** Machines that run the real node, and can be paused, killed and wiped, around one simulated store. */
import { type Clock, type Incident, type Logger, type Random, sleep } from '../../engine/index.js';
import type { Member, Node, NodeSettings } from '../../replication/index.js';
import { openNodeOn } from '../../replication/open-node.js';
import { DIRECTORY } from './engine.js';
import { seededRandom, SimulatedClock } from './simulated-clock.js';
import { SimulatedDisk } from './simulated-disk.js';
import { simulatedHost } from './simulated-host.js';
import { type Link, SimulatedStore } from './simulated-store.js';

const PROBE_TIMEOUT_MS = 500;

export class World {
  readonly clock = new SimulatedClock();
  readonly random: Random;
  readonly store: SimulatedStore;
  readonly machines: SimulatedMachine[] = [];
  /** What the nodes have logged, above the debug level. */
  readonly log: string[] = [];
  readonly incidents: Incident[] = [];

  constructor(seed: number) {
    this.random = seededRandom(seed);
    this.store = new SimulatedStore(this.clock, this.random);
  }
}

/** A process does nothing until one of its timers fires, so to hold them back is to stop it. */
class ProcessClock implements Clock {
  private held: (() => void)[] | undefined = undefined;

  constructor(
    private readonly clock: Clock,
    private readonly skewMs: number,
  ) {}

  get isPaused(): boolean {
    return this.held !== undefined;
  }

  now(): number {
    return this.clock.now() + this.skewMs;
  }

  after(delayMs: number, callback: () => void): () => void {
    let cancel: () => void;
    const fire = (): void => {
      if (this.held === undefined) return callback();
      let isCancelled = false;
      cancel = () => (isCancelled = true);
      this.held.push(() => isCancelled || (cancel = this.clock.after(0, fire)));
    };
    cancel = this.clock.after(delayMs, fire);
    return () => cancel();
  }

  pause(): void {
    this.held ??= [];
  }

  resume(): void {
    const held = this.held ?? [];
    this.held = undefined;
    for (const wake of held) wake();
  }
}

export class SimulatedMachine implements Member {
  /** Set from the end of a start until the process dies. */
  node: Node | undefined = undefined;
  disk: SimulatedDisk;
  link: Link & { clock: ProcessClock };
  /** Other machines get no answer from it. */
  isUnreachable = false;
  private readonly skewMs: number;

  constructor(
    private readonly world: World,
    readonly name: string,
    readonly settings: Partial<NodeSettings>,
    private readonly prefix = '',
  ) {
    this.skewMs = Math.floor(world.random() * 2000);
    this.link = { clock: new ProcessClock(world.clock, this.skewMs) };
    this.disk = this.newDisk();
    world.machines.push(this);
  }

  get isPaused(): boolean {
    return this.link.clock.isPaused;
  }

  /** Never settles if the process dies first. */
  async start(): Promise<Node> {
    const { world, name, settings, link, disk } = this;
    const note = (_: object, message: string): void => void world.log.push(`${name}: ${message}`);
    const logger: Logger = { debug: () => {}, info: note, warn: note, error: note };
    const report = (incident: Incident) => void world.incidents.push(incident);
    const host = { ...simulatedHost({ clock: link.clock, random: world.random, disk }), logger, report };
    const node = await openNodeOn(world.store.connect(link, this.prefix), {
      dataDirectory: DIRECTORY,
      defaultNodeId: name,
      probePrimary: (address) => this.probe(address),
      ...settings,
      engine: { memtableBytes: 1 << 16, ...settings.engine, host },
    });
    return (this.node = node);
  }

  pause(): void {
    this.link.clock.pause();
  }

  resume(): void {
    this.link.clock.resume();
  }

  /** What the process has sent to the store may still land. */
  kill(how: 'process' | 'power' | 'disk' = 'process'): void {
    this.pause();
    this.node = undefined;
    this.link = { isCut: this.link.isCut, clock: new ProcessClock(this.world.clock, this.skewMs) };
    const survivor = how === 'process' ? this.disk.afterProcessCrash() : this.disk.afterPowerLoss();
    this.disk = how === 'disk' ? this.newDisk() : survivor;
  }

  status() {
    return this.call((node) => node.status());
  }

  promote(options: Parameters<Member['promote']>[0]): Promise<void> {
    return this.call((node) => node.promote(options));
  }

  stepDown(): Promise<void> {
    return this.call((node) => node.stepDown());
  }

  /** A request from another machine. One that is paused answers when it wakes. */
  private async call<T>(serve: (node: Node) => T | Promise<T>): Promise<T> {
    const { node, link } = this;
    if (this.isUnreachable) return new Promise(() => {});
    if (node === undefined) throw new Error('ECONNREFUSED');
    await sleep(link.clock, 1);
    return serve(node);
  }

  private async probe(address: string): Promise<boolean> {
    const { clock } = this.link;
    const answer = this.world.machines.find(({ name }) => name === address)!.status();
    const status = await Promise.race([answer.catch(() => undefined), sleep(clock, PROBE_TIMEOUT_MS)]);
    await sleep(clock, 1);
    return status?.role === 'primary' && status.ready;
  }

  /** Its delays are those of whichever process is running. */
  private newDisk(): SimulatedDisk {
    const clock: Clock = { now: () => this.link.clock.now(), after: (...args) => this.link.clock.after(...args) };
    return new SimulatedDisk(clock, this.world.random);
  }
}
