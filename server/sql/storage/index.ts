/** Tables on the engine: each index is a column family. This layer knows rows and keys, and nothing of expressions. */
export {
  type AutoIncrement,
  autoIncrementOf,
  nextRowId,
  peekAutoIncrement,
  resetCounters,
  rowIdKey,
} from './counters.js';
export type { FulltextIndex } from './fulltext-index.js';
export { engineOf, type IndexReader } from './index-reader.js';
export type { OrderedIndex } from './ordered-index.js';
export { type Clash, EXCLUSIVE, isSameValue, RowChange, SHARED } from './row-change.js';
export { encodeMissingValue } from './row-format.js';
export { openTable, type StoredTable } from './stored-table.js';
export { storedValue } from './timestamps.js';
export type * from './types.js';
export {
  findDisagreements,
  loadFulltext,
  loadIndexes,
  visitEntries,
  type RowImage,
  type RowScan,
  scanForIndexes,
  scanOf,
} from './whole-table.js';
