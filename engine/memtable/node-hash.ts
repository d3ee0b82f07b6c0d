/** Finds a key's node. A slot holds the hash beside the address, so that a key that is absent visits no node at all. */
import type { FamilyId } from '../family.js';
import { FAMILY, type Lists } from './lists.js';

const INITIAL_SLOTS = 64;

/** The words of a slot. */
const HASH = 0;
const NODE = 1;
const SLOT_WORDS = 2;

/** What a node costs here, when half of the slots are taken. */
export const HASH_BYTES_PER_NODE = 2 * SLOT_WORDS * 4;
const MAX_LOAD = 3 / 4;

export class NodeHash {
  private slots = new Int32Array(INITIAL_SLOTS * SLOT_WORDS);
  private count = 0;

  constructor(private readonly lists: Lists) {}

  find(family: FamilyId, keyHash: number, key: Buffer, start: number, end: number): number {
    const { slots, lists } = this;
    const hash = hashIn(family, keyHash);
    for (let at = firstSlot(hash, slots); slots[at + NODE] !== 0; at = nextSlot(at, slots)) {
      if (slots[at + HASH] !== hash) continue;
      const node = slots[at + NODE];
      if (lists.words[node + FAMILY] === family && lists.compareNode(node, key, start, end) === 0) return node;
    }
    return 0;
  }

  add(family: FamilyId, keyHash: number, node: number): void {
    if (++this.count * SLOT_WORDS > this.slots.length * MAX_LOAD) this.grow();
    put(this.slots, hashIn(family, keyHash), node);
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + NODE] !== 0) put(this.slots, old[at + HASH], old[at + NODE]);
    }
  }
}

/** Tables often have the same keys, which must not crowd the same slots. */
function hashIn(family: FamilyId, keyHash: number): number {
  return keyHash ^ Math.imul(family, 0x9e3779b1);
}

function firstSlot(hash: number, slots: Int32Array): number {
  return Math.imul(hash, SLOT_WORDS) & (slots.length - 1);
}

function nextSlot(at: number, slots: Int32Array): number {
  return (at + SLOT_WORDS) & (slots.length - 1);
}

function put(slots: Int32Array, hash: number, node: number): void {
  let at = firstSlot(hash, slots);
  while (slots[at + NODE] !== 0) at = nextSlot(at, slots);
  slots[at + HASH] = hash;
  slots[at + NODE] = node;
}
