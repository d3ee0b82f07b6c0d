/** The format of SQL scripts, which test/README.md describes. */

const FLAGS = ['manual', 'sorted', 'names', 'message', 'warnings', 'waits'] as const;
export type Flag = (typeof FLAGS)[number];

export interface Block {
  readonly line: number;
  /** The comments, the statement and the `----` line, as written. */
  readonly head: string;
  readonly connection: string;
  /** Empty for a block of comments alone. */
  readonly sql: string;
  readonly flags: ReadonlySet<Flag>;
  /** Absent if the statement only has to succeed. */
  readonly expected: string | undefined;
}

export function parseScript(text: string): Block[] {
  return [...text.matchAll(/(?:^.*\S.*\n?)+/gm)].map((paragraph) =>
    parseBlock(paragraph[0].replace(/\n$/, '').split('\n'), text.slice(0, paragraph.index).split('\n').length),
  );
}

export function printScript(blocks: readonly Block[]): string {
  return blocks.map(({ head, expected }) => (expected ? `${head}\n${expected}\n` : `${head}\n`)).join('\n');
}

function parseBlock(lines: string[], line: number): Block {
  const rule = lines.findIndex((text) => text.startsWith('----'));
  const written = rule < 0 ? lines : lines.slice(0, rule);
  const firstOfSql = written.findIndex((text) => !/^(#|--( |$))/.test(text));
  const statement = firstOfSql < 0 ? '' : written.slice(firstOfSql).join('\n');
  const [label = '', connection = 'a'] = /^([a-z]\w*): /.exec(statement) ?? [];
  const flags = (lines[rule]?.split(/\s+/).slice(1).filter(Boolean) ?? []) as Flag[];
  const unknown = flags.find((flag) => !FLAGS.includes(flag));
  if (unknown) throw new Error(`Line ${line + rule}: '${unknown}' is not one of ${FLAGS.join(', ')}`);
  return {
    line,
    head: (rule < 0 ? lines : lines.slice(0, rule + 1)).join('\n'),
    connection,
    sql: statement.slice(label.length),
    flags: new Set(flags),
    expected: rule < 0 ? undefined : lines.slice(rule + 1).join('\n'),
  };
}
