/** What `restore` and `branch` share. They name a database as `serve` does, and need no server to be running. */
import { Presets, SingleBar } from 'cli-progress';
import type { Argv } from 'yargs';
import { silentLogger } from '../../engine/index.js';
import type { CopyOptions, Moment, PlaceSettings, Point } from '../../replication/index.js';
import { probePrimary } from '../cluster/probe.js';
import { loadOptions } from '../options/load.js';
import { nodeSettings } from '../options/node-settings.js';
import { OPTIONS, withDefaults } from '../options/table.js';
import { OptionError } from '../options/types.js';
import { stopSignal } from './cluster-flags.js';

const SOURCE_OPTIONS = Object.entries(OPTIONS)
  .filter(([name]) => /^(config$|data_dir$|object_store_|s3_)/.test(name))
  .map(([name, { description }]) => ({ flag: name.replaceAll('_', '-'), description }));

const TIME = /^(\d{4})-(\d\d)-(\d\d)[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/;

export const POINT_HELP =
  "A commit's sequence, or a time such as '2026-03-01 14:30:00', which is local unless it ends in Z or an offset";

export function declareSource(parser: Argv): Argv {
  for (const { flag, description } of SOURCE_OPTIONS) {
    parser.option(flag, { type: 'string', describe: description, group: 'The database, as for `neapdb serve`:' });
  }
  return parser;
}

export function sourceSettings(args: Record<string, unknown>): PlaceSettings {
  const given = SOURCE_OPTIONS.flatMap(({ flag }) =>
    typeof args[flag] === 'string' ? [[flag, args[flag]] as const] : [],
  );
  const { options } = loadOptions(Object.fromEntries(given), process.env);
  return { ...nodeSettings(withDefaults({ ...options, replica_mode: false }), silentLogger), probePrimary };
}

/** Nothing for `latest`. */
export function parsePoint(flag: string, text: string): Point | undefined {
  if (text === 'latest') return undefined;
  if (/^\d{1,15}$/.test(text)) return { sequence: Number(text) };
  const [, year, month, day] = TIME.exec(text)?.map(Number) ?? [];
  const timeMs = Date.parse(text.replace(' ', 'T'));
  // JavaScript would take 31 April for 1 May.
  if (Number.isNaN(timeMs) || new Date(Date.UTC(year, month - 1, day)).getUTCDate() !== day) {
    throw new OptionError(
      `--${flag} must be latest, a sequence or a time such as '2026-03-01 14:30:00', not '${text}'`,
    );
  }
  if (timeMs > Date.now()) throw new OptionError(`--${flag}: ${new Date(timeMs).toISOString()} is in the future`);
  return { timeMs };
}

export function printMoment({ sequence, timeMs }: Moment): string {
  return `sequence ${sequence}, committed ${new Date(timeMs).toISOString()}`;
}

/** Shows how far the copying has got, in lines if not on a terminal. A signal stops it, and it then cleans up. */
export async function watchingCopy<T>(copy: (options: CopyOptions) => Promise<T>): Promise<T> {
  const bar = new SingleBar(
    { format: '{bar} {percentage} %  {value} of {total} MiB', noTTYOutput: true },
    Presets.shades_classic,
  );
  const stop = new AbortController();
  void stopSignal().then(() => stop.abort(new OptionError('Interrupted')));
  const onProgress = (copiedBytes: number, totalBytes: number) => {
    const [copied, total] = [copiedBytes, totalBytes].map((bytes) => Math.ceil(bytes / 2 ** 20));
    if (bar.isActive) bar.update(copied);
    else bar.start(total, copied);
  };
  return copy({ onProgress, signal: stop.signal }).finally(() => bar.stop());
}
