import { type Json, printJson } from '../json.js';

/** Each call gives the next bytes of the file, which may be none. */
export interface FileWriter {
  add(rows: readonly Json[][]): string | Uint8Array;
  finish(): string | Uint8Array;
}

export function textOf(value: Json): string {
  return typeof value === 'string' ? value : printJson(value);
}
