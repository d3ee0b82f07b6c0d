/** In characters of keys, which is a fair measure of a statement's tree and plans. */
const GENERATION_WEIGHT = 256 * 1024;
const ENTRY_WEIGHT = 256;

/** A bounded map that forgets what was not used lately. It has two generations, so that a hit moves nothing. */
export class RecentMap<T> {
  private young = new Map<string, T>();
  private old = new Map<string, T>();
  private youngWeight = 0;

  get(key: string): T | undefined {
    const young = this.young.get(key);
    if (young !== undefined) return young;
    const old = this.old.get(key);
    return old === undefined ? undefined : this.set(key, old);
  }

  set(key: string, value: T): T {
    if (this.youngWeight >= GENERATION_WEIGHT) {
      this.old = this.young;
      this.young = new Map();
      this.youngWeight = 0;
    }
    this.youngWeight += ENTRY_WEIGHT + key.length;
    this.young.set(key, value);
    return value;
  }
}
