/**
 * A branch lies within its parent, under `branches/<name>`, and calls the parent's SSTable `x` by the name `parent.x`.
 * So it stores no location, and a branch of a branch reaches its grandparent's files as `parent.parent.x`.
 */
import type { ObjectKey } from './object-store.js';

export const BRANCHES = 'branches';
export const TO_PARENT = '../..';

const INHERITED = 'parent.';

export function inheritedName(name: string): string {
  return INHERITED + name;
}

/** The key in the parent, if the object is the parent's. */
export function keyInParent(key: ObjectKey): ObjectKey | undefined {
  return key.startsWith(`sst/${INHERITED}`) ? `sst/${key.slice(`sst/${INHERITED}`.length)}` : undefined;
}

export function isInherited(name: string): boolean {
  return name.startsWith(INHERITED);
}
