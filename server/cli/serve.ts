/** `neapdb serve`. */
import type { Logger } from 'pino';
import type { Argv } from 'yargs';
import type { Arguments } from 'yargs-parser';
import { EngineError } from '../../engine/index.js';
import { ReplicationError } from '../../replication/index.js';
import { loadOptions } from '../options/load.js';
import { printDefault, SECTIONS } from '../options/reference.js';
import { withDefaults, type Options } from '../options/table.js';
import { OptionError } from '../options/types.js';
import { startServer, type Server } from '../server.js';
import { createLogger } from './logger.js';

/**
 * Flags reach the options table as text, which judges them as it does the environment and the option file. So yargs needs
 * them only for its help, which it would otherwise lay out at every start.
 */
export function declare(parser: Argv, showsHelp: boolean): Argv {
  for (const { title, options } of SECTIONS.filter((section) => showsHelp && section.isInHelp)) {
    for (const [name, option] of Object.entries(options)) {
      const { description: describe } = option;
      parser.option(name.replaceAll('_', '-'), {
        describe,
        group: `${title}:`,
        defaultDescription: printDefault(option) || undefined,
      });
    }
  }
  return parser
    .strict(false)
    .strictCommands()
    .epilogue(
      'Each flag is also an environment variable (NEAPDB_DATA_DIR) and a key of the option file (data_dir).\n' +
        'System variables, such as --max-connections and --sql-mode, can be given in the same ways.',
    );
}

export async function run(args: Arguments): Promise<number> {
  try {
    const { options, notices } = loadOptions(flagsOf(args), process.env);
    const logger = await createLogger(withDefaults(options).log_level);
    for (const notice of notices) logger.warn(notice);
    await serve(options, logger);
    return 0;
  } catch (error) {
    const isExpected =
      error instanceof OptionError || error instanceof EngineError || error instanceof ReplicationError;
    console.error('neapdb:', isExpected ? error.message : error);
    return 1;
  }
}

async function serve(options: Partial<Options>, logger: Logger): Promise<void> {
  const stop = new AbortController();
  // A second signal finds no listener, and ends the process at once.
  const onSignal = (signal: NodeJS.Signals) => {
    process.off('SIGTERM', onSignal).off('SIGINT', onSignal);
    logger.info(`Shutting down on ${signal}`);
    stop.abort();
  };
  process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  // A node of `neapdb cluster` ends with its parent, however that ends.
  process.once('disconnect', () => stop.abort()).channel?.unref();

  let server: Server;
  try {
    server = await startServer({ ...options, logger, signal: stop.signal });
  } catch (error) {
    if (stop.signal.aborted) return;
    throw error;
  }
  if (stop.signal.aborted) return server.close();
  stop.signal.addEventListener('abort', () => void server.close());
  announce(server, options, logger);
  await server.closed;
  logger.info('Stopped');
}

function announce({ host, port, httpPort, socket, role }: Server, options: Partial<Options>, logger: Logger): void {
  const isLoopback = /^(127\.|::1$|localhost$)/.test(host);
  const address = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  let target = `-h ${address} -P ${port} -u root${options.root_password ? ' -p' : ''}`;
  if (!options.root_password && !isLoopback) {
    logger.warn(
      'Root has no password, so it can enter only by the Unix socket. Set root_password to let it in over TCP',
    );
    target = `-S ${socket ?? '<socket>'} -u root`;
  }
  logger.info({ host, port, httpPort, socket, role }, `Ready for connections: mysql ${target}`);
}

function flagsOf(args: Arguments): Record<string, string> {
  const flags = Object.entries(args).filter(([name, value]) => name !== '_' && name !== '$0' && value !== undefined);
  return Object.fromEntries(flags.map(([name, value]) => [name, value === true ? '' : String(value)]));
}
