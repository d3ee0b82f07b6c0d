import { join } from 'node:path';

/** Where things are in the directory of a local database, a backup or a checkpoint. */
export function layoutOf(directory: string): Readonly<Record<'manifest' | 'tables' | 'wal', string>> {
  return { manifest: join(directory, 'MANIFEST'), tables: join(directory, 'tables'), wal: join(directory, 'wal') };
}
