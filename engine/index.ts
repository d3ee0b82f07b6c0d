/** The storage engine: an ordered, transactional key-value LSM tree. It knows nothing of SQL, S3 or sockets. */
export type { Batch, FamilyChange, Ingest, Write } from './batch.js';
export { InlineJobRunner } from './compaction/job.js';
export { type Disk, diskError, type DiskFile, fileBytes, readFile, replaceFile, systemErrorCode } from './disk.js';
export { Engine, type EngineParts, type FileUse } from './engine.js';
export { EngineError, type EngineErrorCode, invariant, InvariantError, messageOf } from './errors.js';
export * from './family.js';
export { checkFileHeader, FILE_HEADER_BYTES, fileHeader, type FileKind } from './format/file-header.js';
export { decodeFrame, decodeJson, encodeFrame, FRAME_HEADER_BYTES, malformed } from './format/frame.js';
export * from './host/host.js';
export type * from './host/incident.js';
export { systemDisk } from './host/system-disk.js';
export { systemClock, systemHost } from './host/system.js';
export { startWorker } from './host/thread.js';
export type * from './journal.js';
export * from './keys.js';
export { MAX_KEY_BYTES } from './limits.js';
export type { Keeper } from './local/keeper.js';
export { layoutOf } from './local/layout.js';
export { type LocalOptions, openLocal } from './local/open-local.js';
export {
  checkedManifest,
  decodeManifest,
  emptyManifest,
  encodeManifest,
  type FileMeta,
  type Manifest,
  manifestFiles,
  renameFiles,
} from './manifest/manifest.js';
export { DEFAULT_ENGINE_OPTIONS, type EngineOptions, reserveBytesFor } from './options.js';
export { Pending, untilDone } from './pending.js';
export type { Cursor, Direction, Entry, Reader, Snapshot } from './reader.js';
export { Signal } from './signal.js';
export { verifyTableFile } from './sstable/table-files.js';
export { checkFile } from './sstable/whole-file.js';
export type * from './statistics.js';
export type * from './table-store.js';
export type * from './transaction/types.js';
export type * from './types.js';
export { decodeBatch, recordFiles } from './wal/record.js';
export { readWal } from './wal/recovery.js';
export { SegmentReader } from './wal/segment-reader.js';
export { SYNC_MODES, type SyncMode, Wal } from './wal/wal.js';
