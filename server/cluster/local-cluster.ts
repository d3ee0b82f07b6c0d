/** The whole arrangement on one machine: a process for each node, a folder for the bucket, and a controller. */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Logger, systemClock } from '../../engine/index.js';
import { type ControllerOptions, FailoverController, type Member } from '../../replication/index.js';
import { FAILOVER_USER } from './account.js';
import { Forwarder } from './forwarder.js';
import { LocalNode, type Ports } from './local-node.js';
import { RemoteNode } from './remote-node.js';

/** Root may have no password, so nothing listens beyond this machine. */
export const LOOPBACK = '127.0.0.1';

export interface LocalClusterOptions extends Ports, ControllerOptions {
  readonly directory: string;
  readonly replicas: number;
  readonly logger: Logger;
  /** Called once, when a primary can be reached at `port`. */
  onReady(port: number, nodes: readonly LocalNode[]): void;
}

/** Resolves when `stopped` has, and every node has ended. */
export async function runLocalCluster(options: LocalClusterOptions, stopped: Promise<unknown>): Promise<void> {
  const forwarder = new Forwarder();
  const port = await forwarder.listen({ host: LOOPBACK, port: options.port });
  let nodes: LocalNode[] = [];
  try {
    const password = failoverPassword(options.directory);
    nodes = Array.from({ length: options.replicas + 1 }, (_, index) => localNode(index + 1, password, options));
    const started = Promise.all(nodes.map((node) => node.start())).then(() => true);
    if (!(await Promise.race([started, stopped.then(() => false)]))) return;

    let isAnnounced = false;
    await control(nodes, password, options, stopped, (primary) => {
      forwarder.pointAt({ host: LOOPBACK, port: primary.ports.port });
      if (!isAnnounced) options.onReady(port, nodes);
      isAnnounced = true;
    });
  } finally {
    forwarder.close();
    await Promise.all(nodes.map((node) => node.stop()));
  }
}

async function control(
  nodes: readonly LocalNode[],
  password: string,
  options: LocalClusterOptions,
  stopped: Promise<unknown>,
  onPrimary: (primary: LocalNode) => void,
): Promise<void> {
  const { logger } = options;
  const login = { user: FAILOVER_USER, password };
  const members = nodes.map(
    ({ name, ports }) => new RemoteNode(name, { host: LOOPBACK, port: ports.port }, login, logger),
  );
  const cluster = {
    members: () => Promise.resolve(members),
    route: ({ name }: Member) => Promise.resolve(onPrimary(nodes.find((node) => node.name === name)!)),
  };
  const controller = new FailoverController(cluster, { clock: systemClock, logger }, options);
  await Promise.all([controller.run(), stopped.then(() => controller.stop())]);
  for (const member of members) member.close();
}

/** Node 1 creates the database. After that the bucket decides the roles. */
function localNode(
  number: number,
  password: string,
  { directory, port, httpPort, logger }: LocalClusterOptions,
): LocalNode {
  const name = `node-${number}`;
  const flags = [
    `--node-id=${name}`,
    `--host=${LOOPBACK}`,
    `--data-dir=${join(directory, name)}`,
    '--object-store-backend=fs',
    `--object-store-path=${join(directory, 'bucket')}`,
    `--replica-mode=${number > 1}`,
  ];
  const ports = { port: port && port + number, httpPort: httpPort && httpPort + number };
  return new LocalNode(name, ports, { flags, env: { ...process.env, NEAPDB_FAILOVER_PASSWORD: password } }, logger);
}

/** It is kept, because the account is. */
function failoverPassword(directory: string): string {
  const path = join(directory, 'failover-password');
  mkdirSync(directory, { recursive: true });
  if (!existsSync(path)) writeFileSync(path, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
  return readFileSync(path, 'utf8').trim();
}
