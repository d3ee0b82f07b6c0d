/** Replication: an engine's files in an object store, and the roles of the nodes that share it. It knows nothing of SQL. */
export { type CopyOptions, createBranch, deleteBranch, restore } from './copy/copy.js';
export { type PlaceSettings, withPlace } from './copy/open-place.js';
export type { Place } from './copy/place.js';
export { ReplicationError, type ReplicationErrorCode } from './errors.js';
export type * from './failover/cluster.js';
export { type ControllerOptions, FailoverController } from './failover/controller.js';
export type { Moment, Point } from './history/archive.js';
export { type History, OutsideHistory } from './history/history.js';
export type { Replay } from './history/replay.js';
export type * from './node.js';
export { openNode } from './open-node.js';
export { DEFAULT_REPAIR_OPTIONS } from './repair/repairs.js';
export * from './settings.js';
