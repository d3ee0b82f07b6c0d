/** `neapdb cluster`. */
import { resolve } from 'node:path';
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { printAddress } from '../cluster/address.js';
import { LOOPBACK, runLocalCluster } from '../cluster/local-cluster.js';
import { integer } from '../options/types.js';
import { declarePace, failWith, flagValue, type PaceArguments, paceOf, stopSignal } from './cluster-flags.js';
import { createLogger } from './logger.js';

const MAX_REPLICAS = 16;
const DEFAULT_HTTP_PORT = 8306;

interface ClusterArguments extends PaceArguments {
  readonly 'data-dir': string;
  readonly port: string;
  readonly 'http-port'?: string;
  readonly replicas: string;
}

export function declare(parser: Argv): Argv {
  return declarePace(parser)
    .options({
      'data-dir': {
        type: 'string',
        default: './neapdb-cluster',
        describe: "Where the bucket and the nodes' folders are",
      },
      port: {
        type: 'string',
        default: '3306',
        describe: 'Leads to the primary. Node n listens on this plus n. 0 picks free ports',
      },
      'http-port': {
        type: 'string',
        defaultDescription: String(DEFAULT_HTTP_PORT),
        describe: "Node n's HTTP port is this plus n",
      },
      replicas: { type: 'string', default: '2', describe: 'How many nodes there are besides the primary' },
    })
    .epilogue('The nodes take any other option from the environment, such as NEAPDB_ROOT_PASSWORD.');
}

export function run(args: ArgumentsCamelCase): Promise<number> {
  return serve(args as ArgumentsCamelCase & ClusterArguments).then(() => 0, failWith);
}

async function serve(args: ClusterArguments): Promise<void> {
  const replicas = flagValue(args, 'replicas', integer(1, MAX_REPLICAS));
  const firstPort = integer(0, 65_535 - replicas - 1);
  const port = flagValue(args, 'port', firstPort);
  const httpPort = flagValue(
    { 'http-port': args['http-port'] ?? String(port && DEFAULT_HTTP_PORT) },
    'http-port',
    firstPort,
  );
  const logger = await createLogger('info');
  await runLocalCluster(
    {
      ...paceOf(args),
      directory: resolve(args['data-dir']),
      port,
      httpPort,
      replicas,
      logger,
      onReady(primaryPort, nodes) {
        const addresses = nodes.map(({ ports }) => printAddress({ host: LOOPBACK, port: ports.port })).join(',');
        logger.info(`To see the roles: neapdb status --nodes ${addresses}`);
        logger.info({ port: primaryPort }, `Ready for connections: mysql -h ${LOOPBACK} -P ${primaryPort} -u root`);
      },
    },
    stopSignal(),
  );
  logger.info('Stopped');
}
