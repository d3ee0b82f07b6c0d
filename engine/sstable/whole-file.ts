/** Reads whole files, for checks and backups: in pieces, past the cache, and giving way to other work between them. */
import { join } from 'node:path';
import { diskError, type DiskFile } from '../disk.js';
import { EngineError } from '../errors.js';
import { checkFileHeader, FILE_HEADER_BYTES } from '../format/file-header.js';
import { damaged, frameBytes, isIntact } from '../format/frame.js';
import { type Host, sleep } from '../host/host.js';
import type { FileMeta } from '../manifest/manifest.js';
import type { OpenTables } from './open-tables.js';
import { TABLE_FILE } from './table-files.js';

const PIECE_BYTES = 512 * 1024;

/** Calls `use` while the file is local. If that meets damage which the store can mend, it calls it once more. */
export async function withLocalFile(
  tables: OpenTables,
  file: FileMeta,
  use: (path: string) => Promise<void>,
): Promise<void> {
  const { store } = tables;
  const attempt = async (): Promise<void> => {
    const letGo = await store.hold([file.name]);
    await use(join(store.directory, file.name)).finally(letGo);
  };
  try {
    await attempt();
  } catch (error) {
    if (!(error instanceof EngineError && error.code === 'corruption' && store.damaged(file.name))) throw error;
    tables.files.forget(file.name);
    await attempt();
  }
}

/** Checks every byte of a file, and writes it to `copy` if that is given. */
export async function checkFile(host: Host, path: string, bytes: number, copy?: DiskFile): Promise<void> {
  if (!host.disk.exists(path)) throw new EngineError('corruption', `${path} is missing`);
  let file: DiskFile | undefined;
  try {
    file = host.disk.open(path, 'read');
    if (file.size() !== bytes) throw new EngineError('corruption', `${path} has ${file.size()} bytes, not ${bytes}`);
    for (let offset = 0; offset < bytes;) {
      const piece = readCheckedPiece(file, path, offset, bytes - offset);
      copy?.write(piece, offset);
      offset += piece.length;
      await sleep(host.clock, 0);
    }
  } catch (error) {
    throw diskError(error, `${copy === undefined ? 'read' : 'copy'} ${path}`);
  } finally {
    file?.close();
  }
}

/** The header, or else one or more whole frames. */
function readCheckedPiece(file: DiskFile, path: string, offset: number, bytesLeft: number): Buffer {
  const read = (bytes: number): Buffer => {
    const buffer = Buffer.allocUnsafe(Math.min(bytes, bytesLeft));
    return buffer.subarray(0, file.read(buffer, offset));
  };
  if (offset === 0) {
    const header = read(FILE_HEADER_BYTES);
    checkFileHeader(header, TABLE_FILE, path);
    return header;
  }
  let piece = read(PIECE_BYTES);
  if (frameBytes(piece, 0) > piece.length) piece = read(frameBytes(piece, 0));
  let end = 0;
  do {
    const frame = piece.subarray(end, end + frameBytes(piece, end));
    if (!isIntact(frame)) throw damaged(path, offset + end);
    end += frame.length;
  } while (end + frameBytes(piece, end) <= piece.length);
  return piece.subarray(0, end);
}
