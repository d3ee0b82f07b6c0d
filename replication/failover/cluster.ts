/** What the failover controller needs of the world. A simulation, a list of addresses and Kubernetes each supply it. */
import type { NodeStatus, PromoteOptions } from '../node.js';

export type MemberStatus = Pick<NodeStatus, 'role' | 'epoch' | 'sequence' | 'ready'>;

/** One node, from outside. Each call may reject, and its `signal` aborts when the controller stops waiting for it. */
export interface Member {
  readonly name: string;
  status(signal: AbortSignal): Promise<MemberStatus>;
  promote(options: PromoteOptions, signal: AbortSignal): Promise<void>;
  stepDown(signal: AbortSignal): Promise<void>;
}

export interface Cluster {
  /** Asked at every check. */
  members(signal: AbortSignal): Promise<readonly Member[]>;
  /** Points clients at the primary. Called at every check that finds one, so it has to be cheap if nothing changes. */
  route?(primary: Member, signal: AbortSignal): Promise<void>;
}
