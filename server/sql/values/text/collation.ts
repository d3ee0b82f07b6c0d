/** The collations, with MySQL's names and numbers. */
import { notSupported } from '../../errors/define.js';
import { collationMismatch, unknownCollation } from '../../errors/values.js';
import type { CollationName } from '../type.js';
import { type Charset, charsetOf, isMySqlCharset } from './charset.js';
import { BYTE_ORDER, type TextOrder, WeightedOrder } from './text-order.js';
import {
  asciiWeights,
  codePointWeights,
  generalWeights,
  latin1Weights,
  swedishWeights,
  unicode400Weights,
  unicode520Weights,
  unicodeWeights,
  type Weights,
} from './weights.js';

export const DEFAULT_COLLATION: CollationName = 'utf8mb4_0900_ai_ci';

export class Collation {
  readonly charset: Charset;
  readonly isDefault: boolean;
  /** Whether trailing spaces count for nothing. */
  readonly padSpace: boolean;
  private loaded: TextOrder | undefined;

  constructor(
    readonly id: number,
    readonly name: CollationName,
    private readonly weights?: Weights,
  ) {
    this.charset = charsetOf(name.split('_')[0]);
    this.isDefault = this.charset.defaultCollation === name;
    this.padSpace = name !== 'binary' && !name.includes('_0900_');
  }

  /** Built at first use, for its table has to be unpacked. */
  get order(): TextOrder {
    return (this.loaded ??= this.weights ? new WeightedOrder(this.weights, this.padSpace) : BYTE_ORDER);
  }

  compare(a: string, b: string): number {
    return this.order.compare(a, b);
  }

  key(text: string): string {
    return this.order.key(text);
  }

  weigh(character: string): string {
    return this.order.weigh(character);
  }
}

export const COLLATIONS: readonly Collation[] = [
  new Collation(8, 'latin1_swedish_ci', swedishWeights),
  new Collation(11, 'ascii_general_ci', asciiWeights),
  new Collation(33, 'utf8mb3_general_ci', generalWeights),
  new Collation(45, 'utf8mb4_general_ci', generalWeights),
  new Collation(46, 'utf8mb4_bin', codePointWeights),
  new Collation(47, 'latin1_bin', latin1Weights),
  new Collation(63, 'binary'),
  new Collation(65, 'ascii_bin', codePointWeights),
  new Collation(83, 'utf8mb3_bin', codePointWeights),
  new Collation(192, 'utf8mb3_unicode_ci', unicode400Weights),
  new Collation(214, 'utf8mb3_unicode_520_ci', unicode520Weights),
  new Collation(224, 'utf8mb4_unicode_ci', unicode400Weights),
  new Collation(246, 'utf8mb4_unicode_520_ci', unicode520Weights),
  new Collation(255, 'utf8mb4_0900_ai_ci', unicodeWeights),
  new Collation(309, 'utf8mb4_0900_bin', codePointWeights),
];

const BY_NAME = new Map(COLLATIONS.map((collation) => [collation.name, collation]));

function findCollation(name: string): Collation | undefined {
  return BY_NAME.get(name) ?? BY_NAME.get(name.toLowerCase().replace(/^utf8_/, 'utf8mb3_'));
}

export function collationOf(name: string): Collation {
  const collation = findCollation(name);
  if (collation) return collation;
  const isPlausible = /_(ci|cs|ks|bin)$/i.test(name) && isMySqlCharset(name.toLowerCase().split('_')[0]);
  throw isPlausible ? notSupported(`collation ${name}`) : unknownCollation(name);
}

export function collationById(id: number): Collation | undefined {
  return COLLATIONS.find((collation) => collation.id === id);
}

/** What `CHARACTER SET charset COLLATE collation` means, where either may be left out. */
export function resolveCollation(
  charsetName: string | undefined,
  collationName: string | undefined,
  fallback: CollationName,
): CollationName {
  const charset = charsetName === undefined ? undefined : charsetOf(charsetName);
  if (collationName === undefined) return charset?.defaultCollation ?? fallback;
  const collation = collationOf(collationName);
  if (charset && charset !== collation.charset) throw collationMismatch(collation.name, charset.name);
  return collation.name;
}
