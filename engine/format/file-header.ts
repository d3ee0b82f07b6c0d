/** Every file starts with six bytes that say what it is, and two that give the version of its format. */
import { EngineError } from '../errors.js';

export interface FileKind {
  /** What errors call it. */
  readonly name: string;
  /** Six ASCII characters. */
  readonly magic: string;
  readonly version: number;
}

const MAGIC_BYTES = 6;
export const FILE_HEADER_BYTES = 8;

export function fileHeader(kind: FileKind): Buffer {
  const header = Buffer.alloc(FILE_HEADER_BYTES);
  header.write(kind.magic, 'latin1');
  header.writeUInt16LE(kind.version, MAGIC_BYTES);
  return header;
}

export function hasMagic(bytes: Buffer, kind: FileKind): boolean {
  return bytes.length >= FILE_HEADER_BYTES && bytes.toString('latin1', 0, MAGIC_BYTES) === kind.magic;
}

export function checkFileHeader(bytes: Buffer, kind: FileKind, source: string): void {
  if (!hasMagic(bytes, kind)) throw new EngineError('corruption', `${source} is damaged, or is no neapdb ${kind.name}`);
  checkVersion(bytes.readUInt16LE(MAGIC_BYTES), kind, source);
}

export function checkVersion(version: number, kind: Omit<FileKind, 'magic'>, source: string): void {
  if (version === kind.version) return;
  throw new EngineError(
    'corruption',
    `${source} has ${kind.name} format version ${version}, and this release reads version ${kind.version}`,
  );
}
