/**
 * Reads files that are not local. What arrives waits here, apart from the block cache, so that an operation that is
 * tried again finds everything that it waited for, however small that cache is.
 */
import { EngineError, messageOf } from '../errors.js';
import type { Extent, FileMeta } from '../manifest/manifest.js';
import { Pending } from '../pending.js';
import type { TableStore } from '../table-store.js';
import type { ReadAhead } from './read-ahead.js';

const MAX_ARRIVED_BYTES = 32 * 2 ** 20;
/** This many stay whatever their size: enough for an index, a filter, a block and a huge value. */
const MIN_ARRIVED_PIECES = 4;

interface Piece {
  readonly name: string;
  readonly offset: number;
  readonly end: number;
  readonly ready: Promise<void>;
  bytes?: Buffer;
}

export class Fetcher {
  private readonly piecesByFile = new Map<string, Set<Piece>>();
  /** Least recently used first. */
  private readonly arrived = new Set<Piece>();
  private arrivedBytes = 0;

  constructor(private readonly store: Pick<TableStore, 'fetch'>) {}

  /** Throws `Pending` until the bytes are here. */
  read(file: FileMeta, extent: Extent, readAhead: ReadAhead | undefined): Buffer {
    const [offset, length] = extent;
    const piece = this.find(file.name, extent) ?? this.fetch(file.name, readAhead?.widen(file, extent) ?? extent);
    if (piece.bytes === undefined) throw new Pending(piece.ready);
    this.arrived.delete(piece);
    this.arrived.add(piece);
    return piece.bytes.subarray(offset - piece.offset, offset - piece.offset + length);
  }

  forget(name: string): void {
    for (const piece of this.piecesByFile.get(name) ?? []) this.drop(piece);
  }

  private find(name: string, [offset, length]: Extent): Piece | undefined {
    let awaited: Piece | undefined;
    for (const piece of this.piecesByFile.get(name) ?? []) {
      if (piece.offset > offset || piece.end < offset + length) continue;
      if (piece.bytes !== undefined) return piece;
      awaited = piece;
    }
    return awaited;
  }

  private fetch(name: string, [offset, length]: Extent): Piece {
    const ready = this.store.fetch(name, offset, length).then(
      (bytes) => this.arrive(piece, bytes),
      (error: unknown) => this.fail(piece, error),
    );
    // Whoever caused the fetch need not wait for it.
    ready.catch(() => {});
    const piece: Piece = { name, offset, end: offset + length, ready };
    this.piecesByFile.set(name, (this.piecesByFile.get(name) ?? new Set<Piece>()).add(piece));
    return piece;
  }

  private arrive(piece: Piece, bytes: Buffer): void {
    if (!this.isWanted(piece)) return;
    piece.bytes = bytes;
    this.arrived.add(piece);
    this.arrivedBytes += bytes.length;
    for (const oldest of this.arrived) {
      if (this.arrivedBytes <= MAX_ARRIVED_BYTES || this.arrived.size <= MIN_ARRIVED_PIECES) break;
      this.drop(oldest);
    }
  }

  private fail(piece: Piece, error: unknown): void {
    if (!this.isWanted(piece)) return;
    this.drop(piece);
    if (error instanceof EngineError) throw error;
    throw new EngineError('unavailable', `Cannot fetch ${piece.name}: ${messageOf(error)}`, { cause: error });
  }

  private isWanted(piece: Piece): boolean {
    return this.piecesByFile.get(piece.name)?.has(piece) === true;
  }

  private drop(piece: Piece): void {
    const pieces = this.piecesByFile.get(piece.name)!;
    pieces.delete(piece);
    if (pieces.size === 0) this.piecesByFile.delete(piece.name);
    if (this.arrived.delete(piece)) this.arrivedBytes -= piece.bytes!.length;
  }
}
