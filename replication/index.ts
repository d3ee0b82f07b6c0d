/** Replication: an engine's files in an object store, and the roles of the nodes that share it. It knows nothing of SQL. */
export { ReplicationError, type ReplicationErrorCode } from './errors.js';
export type * from './failover/cluster.js';
export { type ControllerOptions, FailoverController } from './failover/controller.js';
export type { Moment } from './history/archive.js';
export { type History, OutsideHistory, type Point } from './history/history.js';
export type { Replay } from './history/replay.js';
export type * from './node.js';
export { openNode } from './open-node.js';
export * from './settings.js';
