/** The flags of `npm run bench`. Each suite takes those that mean something to it. */
import { parseArgs } from 'node:util';
import { PEERS } from './contestants.js';

const FLAGS = {
  /** Or `none`. */
  peers: PEERS.join(),
  /** Of every server, as `128M` or `1G`. */
  cache: '1G',
  rounds: '3',
  /** Of one turn. */
  seconds: '2',
  /** Seconds that each server runs a workload before it is measured. */
  'warm-up': '1',
  minutes: '10',
  workloads: 'point_select,read_only,read_write,write_only,update_index,insert',
  threads: '16,1,128',
  'ps-mode': 'auto,disable',
  /** In each table. */
  rows: '100000',
  /** Of the data derived from TPC-H. */
  scale: '0.1',
  /** A JSON file that gathers ratios for the chart. */
  save: '',
};

export type Flags = typeof FLAGS;
export type Settings = ReturnType<typeof parseSettings>;

export function parseSettings(args: string[], suiteDefaults: Partial<Flags> = {}) {
  const options = Object.fromEntries(Object.keys(FLAGS).map((name) => [name, { type: 'string' } as const]));
  const flags: Flags = { ...FLAGS, ...suiteDefaults, ...parseArgs({ args, options }).values };
  const numberOf = (name: keyof Flags, text = flags[name]): number => {
    if (!/^\d*\.?\d+$/.test(text)) throw new Error(`--${name} takes a number, not '${text}'`);
    return Number(text);
  };
  return {
    peers: parsePeers(flags.peers),
    cacheMib: parseMib(flags.cache),
    rounds: numberOf('rounds'),
    seconds: numberOf('seconds'),
    warmUpSeconds: numberOf('warm-up'),
    minutes: numberOf('minutes'),
    workloads: flags.workloads.split(','),
    threads: flags.threads.split(',').map((text) => numberOf('threads', text)),
    preparedModes: flags['ps-mode'].split(','),
    rows: numberOf('rows'),
    scale: numberOf('scale'),
    savePath: flags.save,
  };
}

function parsePeers(text: string): string[] {
  const peers = text === 'none' ? [] : text.split(',');
  const unknown = peers.find((name) => !PEERS.includes(name));
  if (unknown !== undefined) throw new Error(`--peers takes ${PEERS.join(', ')} or none, not '${unknown}'`);
  return peers;
}

function parseMib(text: string): number {
  const match = /^(\d+)([MG])$/.exec(text);
  if (!match) throw new Error(`--cache takes a size such as 128M or 1G, not '${text}'`);
  return Number(match[1]) * (match[2] === 'G' ? 1024 : 1);
}
