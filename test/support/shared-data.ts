/** The public test sets, which live beside the checkout and are never copied into it. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export function sharedDataPath(name: string): string {
  const path = fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));
  if (!existsSync(path)) throw new Error(`MISSING INPUT: this suite needs ${path}`);
  return path;
}

/** Unpacks a file whose name ends in `.gz`. */
export function readData(path: string): Buffer {
  return path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
}

export function readSharedData(name: string): Buffer {
  return readData(sharedDataPath(name));
}
