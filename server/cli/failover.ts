/** `neapdb failover`. */
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { systemClock } from '../../engine/index.js';
import { FailoverController } from '../../replication/index.js';
import { OptionError } from '../options/types.js';
import {
  declareDiscovery,
  declarePace,
  discover,
  type DiscoveryArguments,
  failWith,
  type PaceArguments,
  paceOf,
  stopSignal,
} from './cluster-flags.js';
import { createLogger } from './logger.js';

/** A switchover has one look at the nodes, and is in no hurry. */
const SWITCHOVER_CHECK_TIMEOUT_MS = 3000;

interface FailoverArguments extends DiscoveryArguments, PaceArguments {
  readonly switchover?: string;
}

export function declare(parser: Argv): Argv {
  return declarePace(declareDiscovery(parser)).options({
    user: { alias: 'u', type: 'string', default: 'root', describe: 'An account with SYSTEM_VARIABLES_ADMIN' },
    password: { type: 'string', describe: 'By default, the environment variable NEAPDB_PASSWORD' },
    switchover: {
      type: 'string',
      describe: 'Make this address or pod the primary, or else the best replica, and exit',
    },
  });
}

export function run(args: ArgumentsCamelCase): Promise<number> {
  return control(args as ArgumentsCamelCase & FailoverArguments).then(() => 0, failWith);
}

async function control(args: FailoverArguments): Promise<void> {
  const { switchover } = args;
  const pace = paceOf(args);
  const logger = await createLogger('info');
  const cluster = await discover(args, logger);
  if (!cluster) throw new OptionError('Name the nodes with --nodes, or on Kubernetes with --pod-selector');
  const checkTimeoutMs = switchover === undefined ? undefined : SWITCHOVER_CHECK_TIMEOUT_MS;
  const controller = new FailoverController(cluster, { clock: systemClock, logger }, { ...pace, checkTimeoutMs });
  try {
    if (switchover !== undefined) {
      return logger.info(`The primary is now ${await controller.switchOver(switchover || undefined)}`);
    }
    logger.info({ nodes: args.nodes ?? args['pod-selector'], ...pace }, 'Watching');
    await Promise.all([controller.run(), stopSignal().then(() => controller.stop())]);
    logger.info('Stopped');
  } finally {
    cluster.close();
  }
}
