/** `neapdb status`. */
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { silentLogger } from '../../engine/index.js';
import { printAddress } from '../cluster/address.js';
import { type Discovery, fixedNodes } from '../cluster/discovery.js';
import { describeFailure, RemoteNode, type RemoteStatus } from '../cluster/remote-node.js';
import { OptionError } from '../options/types.js';
import { type ClientArguments, declareClient } from './client.js';
import { declareDiscovery, discover, type DiscoveryArguments, failWith, loginOf } from './cluster-flags.js';
import { asTable } from './result-text.js';

const TIMEOUT_MS = 3000;
const COLUMNS = {
  name: 'node',
  nodeId: 'id',
  role: 'role',
  epoch: 'epoch',
  sequence: 'sequence',
  lagMs: 'lag (ms)',
  ready: 'ready',
  error: 'error',
};

interface StatusArguments extends ClientArguments, DiscoveryArguments {
  readonly json?: boolean;
}

type Report = { readonly name: string; readonly ready: boolean } & Partial<RemoteStatus>;

export function declare(parser: Argv): Argv {
  return declareDiscovery(declareClient(parser))
    .option('json', { type: 'boolean', describe: 'Print JSON instead of a table' })
    .epilogue('The exit status is 0 if every node is ready.');
}

export function run(args: ArgumentsCamelCase): Promise<number> {
  return show(args as ArgumentsCamelCase & StatusArguments).catch(failWith);
}

async function show(args: StatusArguments): Promise<number> {
  const cluster = (await discover(args, silentLogger)) ?? oneNode(args);
  try {
    const members = await cluster.members(AbortSignal.timeout(TIMEOUT_MS));
    if (members.length === 0) throw new OptionError('No running pod has those labels');
    const reports = await Promise.all(members.map(ask));
    process.stdout.write(args.json ? `${JSON.stringify(reports, undefined, 2)}\n` : tableOf(reports));
    return reports.every(({ ready }) => ready) ? 0 : 1;
  } finally {
    cluster.close();
  }
}

function oneNode(args: StatusArguments): Discovery {
  const { host, port, socket } = args;
  const target = socket ? { path: socket } : { host, port };
  return fixedNodes([new RemoteNode(socket ?? printAddress(args), target, loginOf(args), silentLogger)]);
}

async function ask(node: RemoteNode): Promise<Report> {
  try {
    return { name: node.name, ...(await node.status(AbortSignal.timeout(TIMEOUT_MS))) };
  } catch (error) {
    return { name: node.name, ready: false, error: describeFailure(error) };
  }
}

function tableOf(reports: readonly Report[]): string {
  const fields = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const cell = (value: Report[keyof Report]) =>
    Buffer.from(typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value ?? ''));
  return asTable({
    names: Object.values(COLUMNS),
    rows: reports.map((report) => fields.map((field) => cell(report[field]))),
  });
}
