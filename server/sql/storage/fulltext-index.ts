/**
 * A FULLTEXT index has an entry for each word of each row. Its key is the word's collation key and then the primary
 * key; its value is two varints, the primary key's length and how often the row has the word.
 */
import { type Entry, type FamilyId, type Key, type KeyRange, prefixRange } from '../../../engine/index.js';
import type { IndexDefinition, TableDefinition } from '../catalog/schema.js';
import type { Term } from '../fulltext/search.js';
import { isIndexed, wordsOf } from '../fulltext/words.js';
import { ByteReader, ByteWriter, keyEncoder } from '../values/index.js';
import type { Row, Value } from '../values/value.js';
import type { StoredRow } from './types.js';

export class FulltextIndex {
  readonly family: FamilyId;
  /** Their positions in the table. They share one collation. */
  readonly columns: readonly number[];
  readonly keyOf: (word: string) => Key;

  constructor(
    table: TableDefinition,
    readonly definition: IndexDefinition,
  ) {
    this.family = definition.family;
    this.columns = definition.parts.map(({ columnId }) => table.columns.findIndex(({ id }) => id === columnId));
    this.keyOf = keyEncoder(table.columns[this.columns[0]].type);
  }

  /** How often each indexed word is in the texts, by its key. */
  countWords(texts: readonly Value[]): Map<Key, number> {
    const counts = new Map<Key, number>();
    for (const word of texts.flatMap((text) => (typeof text === 'string' ? wordsOf(text) : [])).filter(isIndexed)) {
      const key = this.keyOf(word);
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return counts;
  }

  textsOf(values: Row): Value[] {
    return this.columns.map((column) => values[column]);
  }

  entriesOf({ key, values }: StoredRow): [Key, Buffer][] {
    const writer = new ByteWriter();
    return [...this.countWords(this.textsOf(values))].map(([word, count]) => {
      writer.reset();
      writer.varint(key.length);
      writer.varint(count);
      return [word + key, writer.toBuffer()];
    });
  }

  /** Holds the keys of the words that the term stands for, and their entries. */
  rangeOf({ word, isPrefix }: Term): KeyRange {
    // Without the byte that ends it, a word's key is the start of the key of every word that it starts.
    const key = this.keyOf(word);
    return prefixRange(isPrefix ? key.slice(0, -1) : key);
  }

  decode(key: Key, { buffer, start }: Entry): { readonly primaryKey: Key; readonly count: number } {
    const reader = new ByteReader(buffer, start);
    return { primaryKey: key.slice(-reader.varint()), count: reader.varint() };
  }
}
