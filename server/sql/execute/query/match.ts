/** MATCH ... AGAINST. The index gives each term's rarity and the rows that may match; a row's own text gives its score. */
import { ALL_KEYS, type Key, type KeyRange } from '../../../../engine/index.js';
import type { TableDefinition } from '../../catalog/schema.js';
import type { Frame } from '../../context.js';
import { rarity, relevance } from '../../fulltext/relevance.js';
import { type Search, type Term, termsOf } from '../../fulltext/search.js';
import { wordsOf } from '../../fulltext/words.js';
import { type FulltextIndex, engineOf, visitEntries } from '../../storage/index.js';
import type { Task } from '../../task.js';
import type { Value } from '../../values/value.js';

/** Beyond this, the engine's estimate of the table's size is near enough for a logarithm. */
const MAX_COUNTED_ROWS = 50_000;

export class Match {
  private constructor(
    private readonly index: FulltextIndex,
    private readonly search: Search,
    private readonly terms: ReadonlyMap<Term, { readonly range: KeyRange; readonly rarity: number }>,
    /** The primary keys of the rows that have any of the terms, the most relevant first. */
    readonly candidates: readonly Key[],
  ) {}

  static *prepare(table: TableDefinition, index: FulltextIndex, search: Search, frame: Frame): Task<Match> {
    const tableRows = yield* countRows(table, frame);
    const terms = new Map<Term, { range: KeyRange; rarity: number }>();
    const scores = new Map<Key, number>();
    for (const term of termsOf(search)) {
      const range = index.rangeOf(term);
      const counts = new Map<Key, number>();
      yield* visitEntries(table, index.family, range, frame, (entry) => {
        const { primaryKey, count } = index.decode(entry.key, entry);
        counts.set(primaryKey, (counts.get(primaryKey) ?? 0) + count);
      });
      const termRarity = rarity(tableRows, counts.size);
      terms.set(term, { range, rarity: termRarity });
      for (const [key, count] of counts) scores.set(key, (scores.get(key) ?? 0) + count * termRarity ** 2);
    }
    const ranked = [...scores].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1));
    return new Match(
      index,
      search,
      terms,
      ranked.map(([key]) => key),
    );
  }

  /** 0 for a row that does not match. InnoDB ranks in single precision. */
  score(texts: readonly Value[]): number {
    const { index, terms } = this;
    const counts = [...index.countWords(texts)];
    const score = relevance(this.search, {
      get columns() {
        return texts.map((text) => (typeof text === 'string' ? wordsOf(text).map(index.keyOf) : []));
      },
      keyOf: index.keyOf,
      measure(term) {
        const { range, rarity } = terms.get(term) ?? { range: ALL_KEYS, rarity: 0 };
        const within = counts.filter(([key]) => key >= range.from && (range.to === undefined || key < range.to));
        return { count: within.reduce((sum, [, count]) => sum + count, 0), rarity };
      },
    });
    return Math.fround(score ?? 0);
  }
}

function* countRows(table: TableDefinition, frame: Frame): Task<number> {
  const { family } = table.primary;
  const estimate = engineOf(table, frame).estimate(family, ALL_KEYS).keys;
  if (estimate > MAX_COUNTED_ROWS) return estimate;
  let rows = 0;
  yield* visitEntries(table, family, ALL_KEYS, frame, () => rows++);
  return rows;
}
