/** A manifest is one consistent cut of the database: the SSTables that hold every commit up to one sequence. */
import type { Family, FamilyId } from '../family.js';
import { checkFileHeader, FILE_HEADER_BYTES, fileHeader, type FileKind } from '../format/file-header.js';
import { damaged, decodeFrame, decodeJson, encodeFrame, malformed } from '../format/frame.js';
import { hasShape, type Shape } from '../format/shape.js';
import type { Key } from '../keys.js';

export interface FileMeta {
  readonly name: string;
  readonly bytes: number;
}

/** Where a frame lies in its file. */
export type Extent = readonly [offset: number, bytes: number];

/** A sorted table that holds each key once. Small tables of different families may share a file. */
export interface TableMeta {
  readonly file: FileMeta;
  readonly index: Extent;
  readonly filter?: Extent;
  /** The table's own share of `file`. */
  readonly bytes: number;
  /** The size of its keys and values before compression, large values included. */
  readonly rawBytes: number;
  readonly firstKey: Key;
  readonly lastKey: Key;
  readonly entries: number;
  readonly tombstones: number;
  /** When about a third of the entries will have expired, if that many do. */
  readonly staleAtMs?: number;
  /** The files that hold its large values, and how much of each it uses. */
  readonly valueFiles: readonly { readonly file: FileMeta; readonly usedBytes: number }[];
  /** For an ingested table, the sequence of all its entries. */
  readonly sequence?: number;
}

/** Tables in key order that do not overlap. */
export type RunMeta = readonly TableMeta[];

/** Both lists go from newest to oldest, and hold no empty run. */
export interface FamilyManifest extends Family {
  /** Level 0: what flushes and ingests have left. */
  readonly fresh: readonly RunMeta[];
  readonly levels: readonly RunMeta[];
}

export interface Manifest {
  readonly databaseId: string;
  readonly sequence: number;
  /** When the commit `sequence` was made. */
  readonly timeMs: number;
  /** Keys that had expired by this time may be gone from the tables. */
  readonly expiredUpToMs: number;
  readonly nextFamilyId: FamilyId;
  readonly families: readonly FamilyManifest[];
}

const MANIFEST: FileKind = { name: 'manifest', magic: 'neapMF', version: 1 };

const FILE_SHAPE: Shape = { name: 'text', bytes: 'count' };
export const TABLE_SHAPE: Shape = {
  file: FILE_SHAPE,
  index: ['count'],
  'filter?': ['count'],
  firstKey: 'text',
  lastKey: 'text',
  bytes: 'number',
  rawBytes: 'number',
  entries: 'count',
  tombstones: 'count',
  'staleAtMs?': 'number',
  valueFiles: [{ file: FILE_SHAPE, usedBytes: 'number' }],
  'sequence?': 'count',
};
const MANIFEST_SHAPE: Shape = {
  databaseId: 'text',
  sequence: 'count',
  timeMs: 'number',
  expiredUpToMs: 'number',
  nextFamilyId: 'count',
  families: [{ id: 'count', name: 'text', options: {}, fresh: [[TABLE_SHAPE]], levels: [[TABLE_SHAPE]] }],
};

export function emptyManifest(databaseId: string): Manifest {
  return { databaseId, sequence: 0, timeMs: 0, expiredUpToMs: 0, nextFamilyId: 1, families: [] };
}

export function encodeManifest(manifest: Manifest): Buffer {
  return Buffer.concat([fileHeader(MANIFEST), encodeFrame(Buffer.from(JSON.stringify(manifest)), 'lz4')]);
}

/** `source` names the file in errors. */
export function decodeManifest(bytes: Buffer, source: string): Manifest {
  checkFileHeader(bytes, MANIFEST, source);
  const payload = decodeFrame(bytes.subarray(FILE_HEADER_BYTES));
  if (payload === undefined) throw damaged(source, FILE_HEADER_BYTES);
  return checkedManifest(decodeJson(payload, source), source);
}

export function checkedManifest(value: unknown, source: string): Manifest {
  if (!hasShape(value, MANIFEST_SHAPE)) throw malformed(source);
  return value as Manifest;
}

export function tablesOf(family: FamilyManifest): TableMeta[] {
  return [...family.fresh, ...family.levels].flat();
}

/** The files that tables need, each once. */
export function filesOf(tables: readonly TableMeta[]): FileMeta[] {
  const files = new Map<string, FileMeta>();
  for (const table of tables) {
    files.set(table.file.name, table.file);
    for (const { file } of table.valueFiles) files.set(file.name, file);
  }
  return [...files.values()];
}

export function manifestFiles(manifest: Manifest): FileMeta[] {
  return filesOf(manifest.families.flatMap(tablesOf));
}

export function bytesOf(tables: readonly TableMeta[]): number {
  return tables.reduce((sum, table) => sum + table.bytes, 0);
}

export function renameFiles(manifest: Manifest, rename: (name: string) => string): Manifest {
  const file = ({ name, bytes }: FileMeta) => ({ name: rename(name), bytes });
  const run = (tables: RunMeta) =>
    tables.map((table) => ({
      ...table,
      file: file(table.file),
      valueFiles: table.valueFiles.map((used) => ({ ...used, file: file(used.file) })),
    }));
  const families = manifest.families.map((family) => ({
    ...family,
    fresh: family.fresh.map(run),
    levels: family.levels.map(run),
  }));
  return { ...manifest, families };
}
