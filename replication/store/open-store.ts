import type { StoreSettings } from '../settings.js';
import { FolderStore } from './folder-store.js';
import type { ObjectStore } from './object-store.js';

export async function openStore(settings: StoreSettings): Promise<ObjectStore> {
  if (settings.backend === 'fs') return new FolderStore(settings.path);
  const { S3Store } = await import('./s3-store.js');
  return new S3Store(settings);
}
