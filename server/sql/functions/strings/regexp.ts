/** The REGEXP functions. A match ignores case if the collation does, unless the call says otherwise. */
import type { Frame } from '../../context.js';
import { patternIndexOutOfBounds, wrongParameters } from '../../errors/functions.js';
import { wrongArguments } from '../../errors/query.js';
import { characterCount, firstCharacters } from '../../values/index.js';
import { BIGINT, BOOLEAN } from '../../values/type.js';
import { type Chapter, scalar, scalarOrNull, type Site } from '../define.js';
import { rememberLast } from '../memo.js';
import { count, optional, text, word } from '../parameters.js';
import { fitsPacket, packetLimitBytes, sameText, UNBOUNDED_LENGTH } from '../results.js';
import { compilePattern, type Match, type Pattern } from './pattern.js';

const POSITION = optional(count, 1);
const OCCURRENCE = optional(count, 1);
const OPTIONS = optional(word, '');

/** Each call in a plan remembers its own pattern. */
const compilers = new WeakMap<Site, (source: string, options: string) => Pattern>();

export const REGEXP: Chapter = {
  regexp_like: scalar([text, text, OPTIONS], BOOLEAN, (value, source, options, _frame, site) =>
    searching(value, source, options, site, (pattern) => Number(pattern.test(value))),
  ),
  regexp_instr: scalar(
    [text, text, POSITION, OCCURRENCE, optional(count, 0), OPTIONS],
    BIGINT,
    (value, source, position, occurrence, wantsEnd, options, _frame, site) => {
      if (wantsEnd !== 0 && wantsEnd !== 1) throw wrongArguments('regexp_instr: return_option must be 1 or 0');
      const match = searching(value, source, options, site, (pattern) =>
        nth(matchesOf(pattern, value, position, site), occurrence),
      );
      return match ? characterCount(value.slice(0, wantsEnd ? match.end : match.start)) + 1 : 0;
    },
  ),
  regexp_substr: scalarOrNull(
    [text, text, POSITION, OCCURRENCE, OPTIONS],
    sameText(),
    (value, source, position, occurrence, options, _frame, site) =>
      searching(
        value,
        source,
        options,
        site,
        (pattern) => nth(matchesOf(pattern, value, position, site), occurrence)?.group(0) ?? null,
      ),
  ),
  regexp_replace: scalarOrNull(
    [text, text, text, POSITION, optional(count, 0), OPTIONS],
    sameText(UNBOUNDED_LENGTH),
    (value, source, replacement, position, occurrence, options, frame, site) =>
      searching(value, source, options, site, (pattern) => {
        const matches = matchesOf(pattern, value, position, site);
        const chosen = occurrence === 0 ? matches : [nth(matches, occurrence)].filter((match) => match !== undefined);
        return replace(value, chosen, replacement, frame);
      }),
  ),
};

function searching<T>(value: string, source: string, options: string, site: Site, search: (pattern: Pattern) => T): T {
  let compile = compilers.get(site);
  if (!compile)
    compilers.set(site, (compile = rememberLast((given, letters) => compilePattern(given, flagsOf(letters, site)))));
  const pattern = compile(source, options);
  return pattern.guarded(value, () => search(pattern));
}

/** Of `c` and `i`, the last one wins. */
function flagsOf(options: string, { shared, name }: Site): string {
  if (/[^cimnu]/.test(options)) throw wrongArguments(name);
  const cases = (shared.name.endsWith('_ci') ? 'i' : 'c') + options.replace(/[^ci]/g, '');
  return (cases.endsWith('i') ? 'i' : '') + (options.includes('m') ? 'm' : '') + (options.includes('n') ? 's' : '');
}

function* matchesOf(pattern: Pattern, value: string, position: number, { name }: Site): Generator<Match> {
  if (position < 1) throw wrongParameters(name);
  if (position > 1 && position > characterCount(value) + 1) throw patternIndexOutOfBounds();
  let offset = firstCharacters(value, position - 1).length;
  while (offset <= value.length) {
    const match = pattern.find(value, offset);
    if (!match) return;
    yield match;
    const nextCharacter = (value.codePointAt(match.end) ?? 0) > 0xffff ? 2 : 1;
    offset = match.end > match.start ? match.end : match.end + nextCharacter;
  }
}

function nth(matches: Iterable<Match>, occurrence: number): Match | undefined {
  let seen = 0;
  for (const match of matches) if (++seen >= occurrence) return match;
  return undefined;
}

/** In the replacement, `$1` is a group and a backslash makes the next character plain. */
function replace(value: string, matches: Iterable<Match>, replacement: string, frame: Frame): string | null {
  const pieces = replacement.match(/\\.|\$\d|[^\\$]+|\$/gs) ?? [];
  const limitBytes = packetLimitBytes(frame);
  let result = '';
  let copied = 0;
  for (const match of matches) {
    result += value.slice(copied, match.start);
    copied = match.end;
    for (const piece of pieces) {
      const added = /^\$\d/.test(piece) ? match.group(Number(piece[1])) : piece.replace(/^\\/, '');
      if (added === undefined) throw patternIndexOutOfBounds();
      const length = result.length + added.length;
      if (length > limitBytes && !fitsPacket(length, frame, 'regexp_replace')) return null;
      result += added;
    }
  }
  return result + value.slice(copied);
}
