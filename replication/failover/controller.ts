/**
 * Watches a cluster, and promotes a replica when no primary takes writes.
 *
 * Safety does not rest on it: the bucket fences the old primary, whoever promotes. And it only ever *suggests* a
 * promotion, which the replica checks for itself. So any number of controllers may run, and none keeps any state.
 */
import { type Host, messageOf } from '../../engine/index.js';
import { ReplicationError } from '../errors.js';
import { Lifetime } from '../flow/lifetime.js';
import type { Cluster, Member } from './cluster.js';
import { type Sighting, type Survey, survey, within } from './survey.js';

export interface ControllerOptions {
  readonly checkIntervalMs: number;
  /** How many checks in a row must find no primary. */
  readonly failureThreshold: number;
  /** How long a node has to answer a check. By default, half the interval. */
  readonly checkTimeoutMs?: number;
  /** How long a promotion or a stepping down may take. */
  readonly changeTimeoutMs?: number;
}

const DEFAULT_CHANGE_TIMEOUT_MS = 15_000;
/** For finding the members and for routing, which may each need a call to an API. */
const CLUSTER_TIMEOUT_MS = 5000;

export class FailoverController {
  private readonly lifetime: Lifetime;
  private members: readonly Member[] = [];
  private failures = 0;
  private knownEpoch = 0;
  /** Those that have failed to take over since there last was a primary. The others are asked first. */
  private readonly passedOver = new Set<string>();

  constructor(
    private readonly cluster: Cluster,
    private readonly host: Pick<Host, 'clock' | 'logger'>,
    private readonly options: ControllerOptions,
  ) {
    this.lifetime = new Lifetime(host.clock);
  }

  /** Checks at every interval, and resolves after `stop`. */
  async run(): Promise<void> {
    const { clock, logger } = this.host;
    const { checkIntervalMs, failureThreshold } = this.options;
    while (!this.lifetime.ended) {
      const startedAtMs = clock.now();
      await this.check().catch((error: unknown) => logger.warn({}, `The check failed. ${messageOf(error)}`));
      // Clients may be waiting, so a suspicion is settled at twice the pace.
      const isSuspicious = this.failures > 0 && this.failures < failureThreshold;
      const intervalMs = isSuspicious ? checkIntervalMs / 2 : checkIntervalMs;
      await this.lifetime.sleep(Math.min(intervalMs, startedAtMs + intervalMs - clock.now()));
    }
  }

  stop(): void {
    this.lifetime.end(new ReplicationError('superseded', 'The controller has stopped'));
  }

  /**
   * Hands the primary's role to the named replica, or else to the one furthest ahead, and returns its name. The old
   * primary first puts all its commits in the bucket, so nothing is lost in either commit mode.
   */
  async switchOver(name?: string): Promise<string> {
    const { primary, successors } = await this.survey();
    if (primary === undefined) throw new ReplicationError('refused', 'No primary takes writes');
    if (primary.member.name === name) return name;
    const successor = successors.find(({ member }) => name === undefined || member.name === name)?.member;
    if (successor === undefined) {
      throw new ReplicationError(
        'refused',
        name === undefined ? 'No replica is healthy' : `${name} is no healthy replica`,
      );
    }
    await this.change((signal) => primary.member.stepDown(signal));
    try {
      await this.promote(successor, false);
    } catch (error) {
      await this.promote(primary.member, true).catch(() => {});
      throw error;
    }
    return successor.name;
  }

  private async check(): Promise<void> {
    const { logger } = this.host;
    const { failureThreshold } = this.options;
    const { primary, successors } = await this.survey();
    if (primary !== undefined) return this.follow(primary);
    // When the bucket is out no node is healthy. That does not count, so the primary has its time to recover too.
    if (successors.length === 0) return logger.warn({}, 'No primary takes writes, and no replica is healthy');
    logger.warn({ failures: ++this.failures, failureThreshold }, 'No primary takes writes');
    if (this.failures < failureThreshold || this.lifetime.ended) return;

    if (successors.every(({ member }) => this.passedOver.has(member.name))) this.passedOver.clear();
    const { member } = successors.find((successor) => !this.passedOver.has(successor.member.name))!;
    try {
      await this.promote(member, true);
    } catch (error) {
      this.passedOver.add(member.name);
      logger.warn({ node: member.name }, `The replica has not taken over. ${messageOf(error)}`);
    }
  }

  private async survey(): Promise<Survey> {
    const { clock, logger } = this.host;
    const { checkIntervalMs, checkTimeoutMs = checkIntervalMs / 2 } = this.options;
    try {
      this.members = await within(clock, CLUSTER_TIMEOUT_MS, (signal) => this.cluster.members(signal));
    } catch (error) {
      logger.warn({}, `Cannot find the nodes, and going by the last list. ${messageOf(error)}`);
    }
    return survey(this.members, clock, checkTimeoutMs);
  }

  private async promote(member: Member, ifPrimaryGone: boolean): Promise<void> {
    this.host.logger.info({ node: member.name }, 'Promoting');
    await this.change((signal) => member.promote({ ifPrimaryGone }, signal));
    const status = await this.change((signal) => member.status(signal));
    if (status.role !== 'primary') throw new ReplicationError('superseded', `${member.name} does not take writes`);
    await this.follow({ ...status, member });
  }

  private async follow({ member, epoch }: Sighting): Promise<void> {
    const { clock, logger } = this.host;
    if (epoch !== this.knownEpoch || this.failures > 0)
      logger.info({ node: member.name, epoch }, 'The primary takes writes');
    this.knownEpoch = epoch;
    this.failures = 0;
    this.passedOver.clear();
    try {
      await within(clock, CLUSTER_TIMEOUT_MS, async (signal) => this.cluster.route?.(member, signal));
    } catch (error) {
      logger.warn({ node: member.name }, `Cannot point clients at the primary. ${messageOf(error)}`);
    }
  }

  private change<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return within(this.host.clock, this.options.changeTimeoutMs ?? DEFAULT_CHANGE_TIMEOUT_MS, call);
  }
}
