/** Rows that do not fit in a statement's memory go to files, which are unlinked at once so that a crash leaves none. */
import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { invariant } from '../../../../engine/index.js';
import type { Frame } from '../../context.js';
import { cannotSpill } from '../../errors/query.js';
import type { Rows } from '../../task.js';
import { deserializeRow, serializeRow } from '../../values/index.js';
import type { Row, Value } from '../../values/value.js';
import type { HashKey } from './hash-key.js';

const CHUNK_BYTES = 32 * 1024;
const PARTITIONS = 16;

interface Chunk {
  readonly position: number;
  readonly bytes: number;
}

/** One temporary file, shared by all the runs of an operator. */
export class SpillFile {
  private descriptor: number | undefined;
  private size = 0;

  constructor(readonly frame: Pick<Frame, 'spillDirectory' | 'pause'>) {}

  append(bytes: Buffer): Chunk {
    const position = this.size;
    try {
      this.descriptor ??= this.open();
      while (this.size < position + bytes.length) {
        const done = this.size - position;
        this.size += writeSync(this.descriptor, bytes, done, bytes.length - done, this.size);
      }
    } catch (error) {
      throw cannotSpill(this.frame.spillDirectory, (error as Error).message);
    }
    return { position, bytes: bytes.length };
  }

  read({ position, bytes }: Chunk): Buffer {
    invariant(this.descriptor !== undefined, 'a spill file is read while it is open');
    const buffer = Buffer.allocUnsafe(bytes);
    invariant(readSync(this.descriptor, buffer, 0, bytes, position) === bytes, 'a spilled chunk is whole');
    return buffer;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): number {
    mkdirSync(this.frame.spillDirectory, { recursive: true });
    const path = join(this.frame.spillDirectory, `spill-${randomUUID()}`);
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  }
}

/** A sequence of rows in a spill file, which can be read any number of times. */
export class Run {
  private readonly chunks: Chunk[] = [];
  private unwritten: Buffer[] = [];
  private unwrittenBytes = 0;
  /** The rows of a run all have the same enclosing row, if any. It stays in memory. */
  private outer: Value | undefined;

  constructor(private readonly file: SpillFile) {}

  get empty(): boolean {
    return this.chunks.length === 0 && this.unwritten.length === 0;
  }

  add(row: Row): void {
    if (Array.isArray(row[0])) this.outer = row[0];
    const bytes = serializeRow(this.outer === undefined ? row : row.with(0, null));
    const length = Buffer.allocUnsafe(4);
    length.writeUInt32LE(bytes.length);
    this.unwritten.push(length, bytes);
    this.unwrittenBytes += 4 + bytes.length;
    if (this.unwrittenBytes >= CHUNK_BYTES) this.flush();
  }

  *batches(): Generator<Row[], void, void> {
    this.flush();
    for (const chunk of this.chunks) yield this.decode(this.file.read(chunk));
  }

  *rows(): Rows {
    for (const batch of this.batches()) {
      yield batch;
      const pause = this.file.frame.pause();
      if (pause) yield pause;
    }
  }

  flush(): void {
    if (this.unwritten.length === 0) return;
    this.chunks.push(this.file.append(Buffer.concat(this.unwritten, this.unwrittenBytes)));
    this.unwritten = [];
    this.unwrittenBytes = 0;
  }

  private decode(buffer: Buffer): Row[] {
    const rows: Row[] = [];
    for (let offset = 0; offset < buffer.length;) {
      const end = offset + 4 + buffer.readUInt32LE(offset);
      const row = deserializeRow(buffer.subarray(offset + 4, end));
      if (this.outer !== undefined) row[0] = this.outer;
      rows.push(row);
      offset = end;
    }
    return rows;
  }
}

/** Splits rows among runs so that equal keys meet. Each `level` splits differently, so a run can be split again. */
export class Partitions {
  readonly runs: readonly Run[];
  private readonly file: SpillFile;

  constructor(
    frame: Frame,
    private readonly level: number,
  ) {
    this.file = new SpillFile(frame);
    this.runs = Array.from({ length: PARTITIONS }, () => new Run(this.file));
  }

  add(key: HashKey, row: Row): void {
    const text = String(key);
    let hash = Math.imul(this.level + 1, 0x9e3779b1);
    for (let i = 0; i < text.length; i++) {
      hash = Math.imul(hash ^ text.charCodeAt(i), 0x85ebca6b);
      hash ^= hash >>> 15;
    }
    this.runs[(hash >>> 0) % PARTITIONS].add(row);
  }

  close(): void {
    this.file.close();
  }
}
