/** The subcommands, their help and the checks of their flags. Each is loaded only when it is asked for. */
import yargs, { type ArgumentsCamelCase, type Argv, type ParserConfigurationOptions } from 'yargs';
import packageFile from '../../package.json' with { type: 'json' };

interface Subcommand {
  declare(parser: Argv, showsHelp: boolean): Argv;
  /** Returns the exit status. */
  run(args: ArgumentsCamelCase): Promise<number>;
}

const SUBCOMMANDS: readonly [usage: string, description: string, load: () => Promise<Subcommand>][] = [
  ['serve', 'Run a database server', () => import('./serve.js')],
  ['sql [database]', 'Run SQL from -e, standard input or a prompt', () => import('./sql.js')],
  ['import <file>', 'Load a .sql, .csv or .tsv file, which may be gzipped', () => import('./import/command.js')],
  ['status', 'Show the role, epoch and lag of a node or of a cluster', () => import('./status.js')],
  ['restore', 'Copy the database as it was at some point into a new directory or prefix', () => import('./restore.js')],
  [
    'branch <action> [name]',
    'Create, list or delete writable copies that share its files',
    () => import('./branch.js'),
  ],
  [
    'mcp [database]',
    'Offer a database to an AI assistant, by MCP on standard input and output',
    () => import('./mcp.js'),
  ],
  ['failover', 'Watch a cluster, and promote a replica when the primary fails', () => import('./failover.js')],
  ['cluster', 'Run a primary, two replicas and a controller on this machine', () => import('./cluster.js')],
];

export async function runSubcommand(
  words: string[],
  configuration: Partial<ParserConfigurationOptions>,
): Promise<void> {
  const showsHelp = words.includes('--help') || words.includes('help');

  const parser = yargs(words)
    .scriptName('neapdb')
    .version(packageFile.version)
    .usage('A MySQL-compatible server whose durable state is an S3 bucket.\n\nUsage: $0 <command> [options]')
    .parserConfiguration(configuration)
    .demandCommand(1, 'Name a command.')
    .recommendCommands()
    .strict()
    .showHelpOnFail(false, 'See neapdb --help.')
    .wrap(Math.min(process.stdout.columns || 120, 120));

  for (const [usage, description, load] of SUBCOMMANDS) {
    parser.command(
      usage,
      description,
      async (subparser) => (await load()).declare(subparser, showsHelp),
      async (args) => void (process.exitCode = await (await load()).run(args)),
    );
  }

  await parser.parseAsync();
}
