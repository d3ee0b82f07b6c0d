/** `neapdb restore`. */
import type { ArgumentsCamelCase, Argv } from 'yargs';
import { type PlaceSettings, restore, withPlace } from '../../replication/index.js';
import { OptionError } from '../options/types.js';
import { failWith } from './cluster-flags.js';
import { declareSource, parsePoint, POINT_HELP, printMoment, sourceSettings, watchingCopy } from './copy-flags.js';

interface RestoreArguments extends Record<string, unknown> {
  readonly to: string;
  readonly into?: string;
  readonly 'into-prefix'?: string;
}

export function declare(parser: Argv): Argv {
  return declareSource(parser).options({
    to: { type: 'string', demandOption: true, describe: `${POINT_HELP}; or latest` },
    into: { type: 'string', conflicts: 'into-prefix', describe: 'A new data directory' },
    'into-prefix': {
      type: 'string',
      describe: 'A new prefix of the same bucket; with a folder for a bucket, a new folder',
    },
  });
}

export function run(args: ArgumentsCamelCase): Promise<number> {
  return restoreAsAsked(args as ArgumentsCamelCase & RestoreArguments).catch(failWith);
}

async function restoreAsAsked(args: RestoreArguments): Promise<number> {
  const point = parsePoint('to', args.to);
  const settings = sourceSettings(args);
  const copied = await withPlace(targetSettings(settings, args), (target) =>
    withPlace(settings, (source) => watchingCopy((options) => restore(source, target, { ...options, point }))),
  );
  console.log(`Restored ${printMoment(copied)}, into ${copied.location}`);
  return 0;
}

function targetSettings(source: PlaceSettings, { into, 'into-prefix': prefix }: RestoreArguments): PlaceSettings {
  const { store } = source;
  if (into) return { ...source, store: undefined, dataDirectory: into };
  if (!prefix) throw new OptionError('Say where the restored database goes: --into DIRECTORY or --into-prefix PREFIX');
  if (!store)
    throw new OptionError(
      '--into-prefix needs a source in an object store. Use --into, and serve that with a new prefix',
    );
  return { ...source, store: store.backend === 'fs' ? { ...store, path: prefix } : { ...store, prefix } };
}
