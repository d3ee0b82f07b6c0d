#!/usr/bin/env node
/**
 * The `neapdb` command. Loading yargs would take a quarter of a server's start, and `serve` judges its own flags. So a
 * plain `serve` needs only yargs's parser, and everything else goes through yargs itself.
 */
import parse from 'yargs-parser';

const configuration = {
  'camel-case-expansion': false,
  'dot-notation': false,
  'duplicate-arguments-array': false,
  'parse-numbers': false,
};

const words = process.argv.slice(2);
const args = parse(words, { configuration });
const isPlainServe = args._.length === 1 && args._[0] === 'serve' && !('help' in args || 'version' in args);

if (isPlainServe) {
  const { run } = await import('./serve.js');
  process.exitCode = await run(args);
} else {
  const { runSubcommand } = await import('./subcommands.js');
  await runSubcommand(words, configuration);
}
