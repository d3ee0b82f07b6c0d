import type { Cluster } from '../../replication/index.js';
import type { RemoteNode } from './remote-node.js';

/** A cluster of real nodes, however they are found. */
export interface Discovery extends Cluster {
  members(signal: AbortSignal): Promise<readonly RemoteNode[]>;
  /** Ends the connections to the nodes. */
  close(): void;
}

export function fixedNodes(nodes: readonly RemoteNode[]): Discovery {
  return { members: () => Promise.resolve(nodes), close: () => nodes.forEach((node) => node.close()) };
}
