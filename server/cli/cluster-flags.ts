/** What the commands about a whole cluster share: how they find the nodes, and how a controller paces itself. */
import { readFileSync } from 'node:fs';
import type { Argv } from 'yargs';
import type { Logger } from '../../engine/index.js';
import type { ControllerOptions } from '../../replication/index.js';
import { parseAddress } from '../cluster/address.js';
import { type Discovery, fixedNodes } from '../cluster/discovery.js';
import { type Login, RemoteNode } from '../cluster/remote-node.js';
import { duration, integer, OptionError, type OptionType, type OptionValue } from '../options/types.js';

const LEAST_CHECK_INTERVAL_MS = 10;

export interface DiscoveryArguments {
  readonly nodes?: string;
  readonly 'pod-selector'?: string;
  readonly namespace?: string;
  readonly user: string;
  readonly password?: string;
  readonly 'ssl-ca'?: string;
}

export interface PaceArguments {
  readonly 'check-interval': string;
  readonly 'failure-threshold': string;
}

export function declareDiscovery(parser: Argv): Argv {
  return parser.options({
    nodes: { type: 'string', describe: "Every node's MySQL address: host:port,host:port,..." },
    'pod-selector': {
      type: 'string',
      conflicts: 'nodes',
      describe: "On Kubernetes: the nodes' labels, such as app=neapdb",
    },
    namespace: {
      type: 'string',
      implies: 'pod-selector',
      describe: "The pods' namespace. By default, the current one",
    },
    'ssl-ca': { type: 'string', describe: "Use TLS, and trust the nodes' certificates if this one has signed them" },
  });
}

export function declarePace(parser: Argv): Argv {
  return parser.options({
    'check-interval': {
      type: 'string',
      default: '1s',
      describe: 'How often the nodes are checked. They have half as long to answer',
    },
    'failure-threshold': { type: 'string', default: '3', describe: 'How many checks in a row must find no primary' },
  });
}

export function paceOf(args: PaceArguments): ControllerOptions {
  return {
    checkIntervalMs: flagValue(args, 'check-interval', duration('seconds', LEAST_CHECK_INTERVAL_MS)),
    failureThreshold: flagValue(args, 'failure-threshold', integer(1)),
  };
}

export function flagValue<Name extends string, T extends OptionValue>(
  args: Record<NoInfer<Name>, string>,
  name: Name,
  type: OptionType<T>,
): T {
  const value = type.parse(args[name]);
  if (value === undefined) throw new OptionError(`--${name} must be ${type.expects}, not '${args[name]}'`);
  return value;
}

/** Nothing, if the flags name no nodes. */
export async function discover(args: DiscoveryArguments, logger: Logger): Promise<Discovery | undefined> {
  const { nodes, namespace, 'pod-selector': selector } = args;
  const login = loginOf(args);
  if (selector) {
    const { KubernetesPods } = await import('../cluster/kubernetes.js');
    return new KubernetesPods({ selector, namespace }, login, logger);
  }
  if (!nodes) return undefined;
  const names = new Set(nodes.split(',').map((name) => name.trim()));
  return fixedNodes(
    [...names].map((name) => {
      const address = parseAddress(name);
      if (!address) throw new OptionError(`--nodes must list addresses as host:port, not '${name}'`);
      return new RemoteNode(name, address, login, logger);
    }),
  );
}

export function loginOf({ user, password = process.env.NEAPDB_PASSWORD, 'ssl-ca': path }: DiscoveryArguments): Login {
  try {
    return { user, password, ca: path === undefined ? undefined : readFileSync(path, 'utf8') };
  } catch (error) {
    throw new OptionError(`--ssl-ca: ${(error as Error).message}`);
  }
}

/** Resolves at the first SIGTERM or SIGINT. A second finds no listener, and ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const onSignal = (): void => {
      process.off('SIGTERM', onSignal).off('SIGINT', onSignal);
      resolve();
    };
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  });
}

/** Prints why a command has failed, and returns its exit status. */
export function failWith(error: unknown): number {
  const isBug = error instanceof TypeError || error instanceof RangeError || !(error instanceof Error);
  console.error('neapdb:', isBug ? error : error.message);
  return 1;
}
