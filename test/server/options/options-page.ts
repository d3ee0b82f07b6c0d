/** The text of docs/options.md. `npm run docs:options` writes it, through the test that keeps it current. */
import { printDefault, SECTIONS } from '../../../server/options/reference.js';
import { ALIASES } from '../../../server/options/table.js';
import type { Option } from '../../../server/options/types.js';

const SET_BY: Record<Option['scope'], string> = {
  startup: 'start',
  global: 'start, GLOBAL',
  both: 'start, GLOBAL, SESSION',
  session: 'SESSION',
  action: 'GLOBAL',
  fact: '',
};

const INTRODUCTION = `# Options

<!-- Generated from server/options by \`npm run docs:options\`. -->

An option has one name in four places. A flag wins over the environment, and the environment over the option file.

| Place | Example |
| --- | --- |
| Flag of \`neapdb serve\` | \`--s3-bucket orders\` |
| Environment | \`NEAPDB_S3_BUCKET=orders\` |
| Option file, named by \`--config\` | \`s3_bucket = orders\`, under \`[neapdb]\`, \`[mysqld]\` or \`[mariadb]\` |
| SQL | \`SELECT @@s3_bucket\`, \`SHOW VARIABLES LIKE 's3%'\` |

The prefix \`tidesdb_\` is accepted on every name, and values match in any case. An unknown flag or key stops the start,
unless it has the prefix \`loose-\`. Passwords and keys appear in no log and no \`SHOW\`.

These names are the same option: ${[...ALIASES].map(([alias, name]) => `\`${alias}\` and \`${name}\``).join(', ')}.
`;

export function optionsPage(): string {
  const sections = SECTIONS.map(({ title, introduction, options }) =>
    [`## ${title}`, introduction, bodyOf(options)].filter(Boolean).join('\n\n'),
  );
  return `${[INTRODUCTION.trimEnd(), ...sections].join('\n\n')}\n`;
}

function bodyOf(options: Readonly<Record<string, Option>>): string {
  const entries = Object.entries(options);
  if (entries.every(([, option]) => !option.description))
    return entries
      .map(([name]) => `\`${name}\``)
      .sort()
      .join(', ');
  const isSettable = entries.some(([, option]) => option.scope !== 'fact');
  const rows = [
    ['Name', 'Meaning', 'Default', 'Value', 'Set at'],
    ['---', '---', '---', '---', '---'],
    ...entries.map(([name, option]) => [
      `\`${name}\``,
      option.description,
      printDefault(option).replaceAll(',', ', '),
      option.type.expects,
      SET_BY[option.scope],
    ]),
  ];
  return rows.map((cells) => `| ${(isSettable ? cells : cells.slice(0, 2)).join(' | ')} |`).join('\n');
}
