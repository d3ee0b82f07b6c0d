/** `neapdb/engine`: the storage engine as a library. All that is exported here is public, for good. */
export { EngineError, type EngineErrorCode } from '../errors.js';
export { type KeyOrder, keyOrders } from './key-orders.js';
export { open } from './database.js';
export type * from './types.js';
