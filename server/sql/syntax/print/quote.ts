const ESCAPES: Record<string, string> = {
  '\0': '\\0',
  '\n': '\\n',
  '\r': '\\r',
  '\x1a': '\\Z',
  "'": "''",
  '\\': '\\\\',
};

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Joins the parts that are there, as in `db`.`t`.`c`. */
export function quotePath(...parts: (string | undefined)[]): string {
  return parts
    .filter((part) => part !== undefined)
    .map(quoteName)
    .join('.');
}

export function quoteNames(names: readonly string[]): string {
  return `(${names.map(quoteName).join(',')})`;
}

export function quoteString(text: string): string {
  return `'${text.replace(/[\p{Cc}'\\]/gu, (character) => ESCAPES[character] ?? character)}'`;
}

/** Joins with spaces the parts that are there. */
export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
