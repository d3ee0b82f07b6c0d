/**
 * Reads an option file as MySQL does. That is not quite INI: a `;` in a value starts no comment, so a general INI reader
 * would cut a password short without a word.
 */
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { charsetOf } from '../sql/values/index.js';
import { OptionError } from './types.js';

const OUR_GROUPS = ['neapdb', 'mysqld', 'mariadb'];
const ESCAPES: Readonly<Record<string, string>> = {
  b: '\b',
  t: '\t',
  n: '\n',
  r: '\r',
  s: ' ',
  '\\': '\\',
  '"': '"',
  "'": "'",
};

export interface GivenOption {
  readonly name: string;
  /** Absent for a name alone. */
  readonly text: string | undefined;
  /** Where it was written, for messages. */
  readonly source: string;
}

export function readOptionFile(path: string): GivenOption[] {
  const given: GivenOption[] = [];
  let group: string | undefined;
  readText(path)
    .split(/\r\n|\r|\n/)
    .forEach((written, index) => {
      const line = written.trim();
      const source = `${path}, line ${index + 1}`;
      if (line === '' || /^[#;]/.test(line)) return;
      if (line.startsWith('!')) throw new OptionError(`${source}: !include and !includedir are not supported`);
      if (line.startsWith('[')) group = groupOf(line, source);
      else if (group === undefined) throw new OptionError(`${source}: options must follow a group, such as [neapdb]`);
      else if (OUR_GROUPS.includes(group)) given.push(optionOf(line, source));
    });
  if (group !== undefined && given.length === 0 && !OUR_GROUPS.includes(group)) {
    throw new OptionError(`${path} has no options under [${OUR_GROUPS.join('], [')}]`);
  }
  return given;
}

/** Editors save UTF-8 or UTF-16, with or without a byte-order mark, or else the Windows code page. */
function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new OptionError(`Cannot read the option file: ${(error as Error).message}`);
  }
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  // MySQL's latin1 is that code page. TextDecoder's is not, on some versions of Node.
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : charsetOf('latin1').decode(bytes);
}

function groupOf(line: string, source: string): string {
  const match = /^\[([^\]]+)\]\s*(?:[#;].*)?$/.exec(line);
  if (!match) throw new OptionError(`${source}: a group's name must end with ]`);
  return match[1].trim().toLowerCase();
}

function optionOf(line: string, source: string): GivenOption {
  const match = /^([\w-]+)\s*(?:=(.*)|#.*)?$/.exec(line);
  // The line may hold a secret, so the message leaves it out.
  if (!match) throw new OptionError(`${source}: expected name=value`);
  const value = match.at(2);
  return { name: match[1], text: value === undefined ? undefined : valueOf(value, source), source };
}

function valueOf(written: string, source: string): string {
  const quoted = /^\s*(["'])((?:\\.|(?!\1).)*)\1\s*(?:#.*)?$/.exec(written);
  if (!quoted && /^\s*["']/.test(written)) throw new OptionError(`${source}: the value's quotes do not match`);
  if (!quoted && /^[^#]*[^\s#]#|^#/.test(written)) {
    throw new OptionError(`${source}: put a value with # in quotes, or a space before a comment`);
  }
  const value = quoted ? quoted[2] : written.replace(/#.*/, '').trim();
  return value.replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
}
