/** What the formats of replication have in common. */
import {
  checkFileHeader,
  decodeFrame,
  decodeJson,
  encodeFrame,
  EngineError,
  FILE_HEADER_BYTES,
  fileHeader,
  type FileKind,
} from '../../engine/index.js';

const NUMBER_DIGITS = 16;

/** Of fixed width, so that names sort as their numbers do. */
export function numberedName(number: number): string {
  return String(number).padStart(NUMBER_DIGITS, '0');
}

export function isNumberedName(name: string): boolean {
  return name.length === NUMBER_DIGITS && /^\d+$/.test(name);
}

/** `source` names the file in errors. */
export function payloadOf(frame: Buffer, source: string): Buffer {
  const payload = decodeFrame(frame);
  if (payload === undefined) throw new EngineError('corruption', `${source} is damaged: its checksum fails`);
  return payload;
}

/** A document is a file header and one frame of JSON. */
export function encodeDocument(kind: FileKind, value: object): Buffer {
  return Buffer.concat([fileHeader(kind), encodeFrame(Buffer.from(JSON.stringify(value)), 'lz4')]);
}

export function decodeDocument<T>(kind: FileKind, bytes: Buffer, source: string): T {
  checkFileHeader(bytes, kind, source);
  return decodeJson(payloadOf(bytes.subarray(FILE_HEADER_BYTES), source), source) as T;
}
