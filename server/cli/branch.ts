/** `neapdb branch`. */
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { createBranch, deleteBranch, type Place, type PlaceSettings, withPlace } from '../../replication/index.js';
import { OptionError } from '../options/types.js';
import { failWith } from './cluster-flags.js';
import { declareSource, parsePoint, POINT_HELP, printMoment, sourceSettings, watchingCopy } from './copy-flags.js';
import { asTable } from './result-text.js';

interface BranchArguments extends Record<string, unknown> {
  readonly action: 'create' | 'list' | 'delete';
  readonly name?: string;
  readonly at?: string;
}

export function declare(parser: Argv): Argv {
  return declareSource(parser)
    .positional('action', { choices: ['create', 'list', 'delete'] })
    .positional('name', { type: 'string', describe: 'Of the branch' })
    .option('at', { type: 'string', describe: `${POINT_HELP}. By default, the newest commit` });
}

export function run(args: ArgumentsCamelCase): Promise<number> {
  return act(args as ArgumentsCamelCase & BranchArguments).catch(failWith);
}

async function act(args: BranchArguments): Promise<number> {
  const { action, name, at } = args;
  if (at !== undefined && action !== 'create') throw new OptionError('--at goes only with `branch create`');
  if ((name === undefined) !== (action === 'list'))
    throw new OptionError(`\`branch ${action}\` takes ${name ? 'no' : 'a'} name`);
  const point = parsePoint('at', at ?? 'latest');
  const settings = sourceSettings(args);
  await withPlace(settings, async (parent) => {
    if (name === undefined) return list(parent);
    if (action === 'delete') return deleteBranch(parent, name).then(() => console.log(`Deleted the branch ${name}`));
    const copied = await watchingCopy(({ signal }) => createBranch(parent, name, { point, signal }));
    console.log(`Branched at ${printMoment(copied)}, sharing ${copied.sharedFiles} SSTables`);
    console.log(`To use it, run neapdb serve with ${flagFor(settings, name, copied.location)}`);
  });
  return 0;
}

async function list(parent: Place): Promise<void> {
  const rows = (await parent.branches()).map(({ name, isWhole, parentMoment }) => [
    name,
    isWhole ? parent.branch(name).location : '(incomplete: delete it)',
    parentMoment ? printMoment(parentMoment) : '',
  ]);
  if (rows.length === 0) return console.log(`${parent.location} has no branches`);
  const cells = rows.map((row) => row.map((cell) => Buffer.from(cell)));
  process.stdout.write(asTable({ names: ['branch', 'location', 'made from'], rows: cells }));
}

function flagFor({ store }: PlaceSettings, name: string, location: string): string {
  if (!store) return `--data-dir ${location}`;
  const flag =
    store.backend === 'fs'
      ? `--object-store-path ${location}`
      : `--s3-prefix ${[store.prefix?.replace(/\/+$/, ''), 'branches', name].filter(Boolean).join('/')}`;
  return `${flag} and a new --data-dir`;
}
