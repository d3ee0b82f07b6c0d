/**
 * A disk in memory that promises no more than POSIX does.
 *
 * When the power fails, each sector that was not synced is old, new or anything that it held in between, and each
 * change to a directory that was not synced is kept or lost on its own. A failed sync marks its sectors clean without
 * writing them, as Linux does.
 */
import { dirname, basename } from 'node:path';
import { type Clock, type Disk, type DiskFile, EngineError, type Random, sleep } from '../../engine/index.js';

/** Far smaller than a real one, so that small records tear too. */
const SECTOR_BYTES = 64;
const MAX_LATENCY_MS = 2;

interface Write {
  readonly position: number;
  readonly bytes: Buffer;
}

/** A growable run of bytes, with zeros where nothing was written. */
class Contents {
  size = 0;
  private buffer = Buffer.alloc(0);

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.size);
  }

  write({ position, bytes }: Write): this {
    const end = position + bytes.length;
    if (end > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * end);
    this.buffer.set(bytes, position);
    this.size = Math.max(this.size, end);
    return this;
  }

  copy(): Contents {
    return new Contents().write({ position: 0, bytes: this.bytes });
  }
}

class Inode {
  constructor(
    public cached = new Contents(),
    public durable = new Contents(),
    public dirty: Write[] = [],
  ) {}
}

/** One atomic change to a directory: each path comes to name a file, or nothing. */
type NameChange = readonly (readonly [path: string, inode: Inode | undefined])[];

function systemError(code: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${path}`), { code });
}

export class SimulatedDisk implements Disk {
  capacityBytes = Infinity;
  syncFailureRate = 0;
  /** Called before each operation that changes anything. It may crash the disk, and the operation then has no effect. */
  beforeChange: (() => void) | undefined = undefined;
  /** Syncs of the paths that match claim to succeed and do nothing, as if the call had been left out. */
  ignoresSyncOf: RegExp | undefined = undefined;
  openFiles = 0;
  private files = new Map<string, Inode>();
  private durableFiles = new Map<string, Inode>();
  private nameChanges: NameChange[] = [];
  private directories = new Set(['/']);
  private readonly locks = new Set<string>();
  private dead = false;

  constructor(
    private readonly clock: Clock,
    private readonly random: Random,
  ) {}

  get usedBytes(): number {
    return [...new Set(this.files.values())].reduce((sum, inode) => sum + inode.cached.size, 0);
  }

  /** The disk as the next boot finds it. This one is dead: its calls fail, or never return. */
  afterPowerLoss(): SimulatedDisk {
    const names = new Map(this.durableFiles);
    for (const change of this.nameChanges) if (this.random() < 0.5) applyNameChange(names, change);
    return this.successor(names, names, (inode) => {
      const contents = this.tornContents(inode);
      return new Inode(contents, contents.copy());
    });
  }

  /** The disk as the next process finds it: the page cache lives on, no more durable than it was. */
  afterProcessCrash(): SimulatedDisk {
    const copy = (inode: Inode): Inode => new Inode(inode.cached.copy(), inode.durable.copy(), [...inode.dirty]);
    return this.successor(this.files, this.durableFiles, copy, this.nameChanges);
  }

  /** The paths of all files, sorted. */
  paths(): string[] {
    return [...this.files.keys()].sort();
  }

  flipBit(path: string, bit: number): void {
    const { cached, durable } = this.inodeOf(path);
    for (const { bytes } of [cached, durable]) bytes[bit >> 3] ^= 1 << (bit & 7);
  }

  open(path: string, mode: 'read' | 'create'): DiskFile {
    const inode = mode === 'read' ? this.inodeOf(path) : this.create(path);
    let isOpen = true;
    const checkOpen = (): void => {
      if (!isOpen) throw systemError('EBADF', path);
    };
    this.openFiles++;
    return {
      size: () => inode.cached.size,
      read: (buffer, position) => {
        checkOpen();
        return inode.cached.bytes.subarray(position).copy(buffer);
      },
      write: (buffer, position) => {
        checkOpen();
        this.write(path, inode, { position, bytes: Buffer.from(buffer) });
      },
      sync: async () => {
        checkOpen();
        await this.sync(path, inode);
        checkOpen();
      },
      close: () => {
        checkOpen();
        isOpen = false;
        this.openFiles--;
      },
    };
  }

  exists(path: string): boolean {
    return this.files.has(path) || this.directories.has(path);
  }

  list(directory: string): string[] {
    if (!this.directories.has(directory)) throw systemError('ENOENT', directory);
    const paths = [...this.files.keys(), ...this.directories].filter(
      (path) => path !== '/' && dirname(path) === directory,
    );
    return paths.map((path) => basename(path)).sort();
  }

  async makeDirectory(path: string): Promise<void> {
    await this.latency();
    for (let made = path; !this.directories.has(made); made = dirname(made)) this.directories.add(made);
  }

  async syncDirectory(path: string): Promise<void> {
    const changes = this.nameChanges.filter(([[changed]]) => dirname(changed) === path);
    await this.latency();
    if (this.random() < this.syncFailureRate) throw systemError('EIO', path);
    if (this.ignoresSyncOf?.test(path)) return;
    for (const change of changes) if (this.nameChanges.includes(change)) applyNameChange(this.durableFiles, change);
    this.nameChanges = this.nameChanges.filter((change) => !changes.includes(change));
  }

  rename(from: string, to: string): void {
    this.checkAlive(from);
    this.changeNames([
      [to, this.inodeOf(from)],
      [from, undefined],
    ]);
  }

  link(from: string, to: string): void {
    this.checkAlive(to);
    if (this.files.has(to)) throw systemError('EEXIST', to);
    this.changeNames([[to, this.inodeOf(from)]]);
  }

  async remove(path: string): Promise<void> {
    await this.latency();
    if (this.files.has(path)) this.changeNames([[path, undefined]]);
  }

  async removeAll(directory: string): Promise<void> {
    await this.latency();
    const isWithin = (path: string) => `${path}/`.startsWith(`${directory}/`);
    for (const path of this.paths().filter(isWithin)) this.changeNames([[path, undefined]]);
    for (const path of [...this.directories].filter(isWithin)) this.directories.delete(path);
  }

  freeBytes(): number {
    return this.capacityBytes === Infinity ? Infinity : Math.max(0, this.capacityBytes - this.usedBytes);
  }

  async lock(directory: string): Promise<() => Promise<void>> {
    await this.latency();
    if (this.locks.has(directory)) throw new EngineError('directory-locked', `${directory} is in use`);
    this.locks.add(directory);
    return async () => void this.locks.delete(directory);
  }

  private create(path: string): Inode {
    this.checkAlive(path);
    if (!this.directories.has(dirname(path))) throw systemError('ENOENT', path);
    const inode = new Inode();
    this.changeNames([[path, inode]]);
    return inode;
  }

  private write(path: string, inode: Inode, { position, bytes }: Write): void {
    this.checkAlive(path);
    const freeBytes = this.freeBytes();
    const write = { position, bytes: bytes.subarray(0, Math.max(0, inode.cached.size + freeBytes - position)) };
    if (write.bytes.length > 0) {
      inode.cached.write(write);
      inode.dirty.push(write);
    }
    if (write.bytes.length < bytes.length) throw systemError('ENOSPC', path);
  }

  private async sync(path: string, inode: Inode): Promise<void> {
    const writes = new Set(inode.dirty);
    await this.latency();
    if (this.ignoresSyncOf?.test(path)) return;
    const fails = this.random() < this.syncFailureRate;
    for (const write of inode.dirty)
      if (writes.has(write) && (!fails || this.random() < 0.5)) inode.durable.write(write);
    inode.dirty = inode.dirty.filter((write) => !writes.has(write));
    if (fails) throw systemError('EIO', path);
  }

  private tornContents({ durable, dirty }: Inode): Contents {
    const torn = durable.copy();
    if (dirty.length === 0) return torn;
    const latest = durable.copy();
    const survivalRate = [0, 0.5, 0.9, 1][Math.floor(this.random() * 4)];
    for (const write of dirty) {
      latest.write(write);
      const end = write.position + write.bytes.length;
      for (let position = write.position - (write.position % SECTOR_BYTES); position < end; position += SECTOR_BYTES) {
        const bytes = latest.bytes.subarray(position, position + SECTOR_BYTES);
        if (this.random() < survivalRate) torn.write({ position, bytes });
      }
    }
    return torn;
  }

  private successor(
    files: Map<string, Inode>,
    durableFiles: Map<string, Inode>,
    convert: (inode: Inode) => Inode,
    nameChanges: readonly NameChange[] = [],
  ): SimulatedDisk {
    const converted = new Map<Inode, Inode>();
    const carry = (inode: Inode): Inode => converted.get(inode) ?? converted.set(inode, convert(inode)).get(inode)!;
    const carryAll = (names: Map<string, Inode>) => new Map([...names].map(([path, inode]) => [path, carry(inode)]));
    const next = new SimulatedDisk(this.clock, this.random);
    next.files = carryAll(files);
    next.durableFiles = carryAll(durableFiles);
    next.nameChanges = nameChanges.map((change) => change.map(([path, inode]) => [path, inode && carry(inode)]));
    next.directories = new Set(this.directories);
    next.ignoresSyncOf = this.ignoresSyncOf;
    this.dead = true;
    return next;
  }

  private inodeOf(path: string): Inode {
    const inode = this.files.get(path);
    if (inode === undefined) throw systemError('ENOENT', path);
    return inode;
  }

  private changeNames(change: NameChange): void {
    applyNameChange(this.files, change);
    this.nameChanges.push(change);
  }

  private checkAlive(path: string): void {
    if (!this.dead) this.beforeChange?.();
    if (this.dead) throw systemError('EIO', path);
  }

  private async latency(): Promise<void> {
    await sleep(this.clock, this.random() * MAX_LATENCY_MS);
    if (!this.dead) this.beforeChange?.();
    if (this.dead) await new Promise(() => {});
  }
}

function applyNameChange(names: Map<string, Inode>, change: NameChange): void {
  for (const [path, inode] of change) {
    if (inode === undefined) names.delete(path);
    else names.set(path, inode);
  }
}
