/** The kinds of value that an option can have: how each is read from text, and how SQL shows it. */

/** A mistake in a flag, the environment or an option file. Its message is all that the user needs. */
export class OptionError extends Error {
  override readonly name = 'OptionError';
}

export type OptionValue = boolean | number | bigint | string | undefined;

export interface OptionType<T extends OptionValue> {
  /** What it takes, in words that follow "must be". */
  readonly expects: string;
  /** Nothing for a text that is no such value. */
  parse(text: string): T | undefined;
  /** Present if SQL sees an integer, which SET brings into this range. */
  readonly range?: readonly [least: bigint, most: bigint];
  readonly isSize?: boolean;
  /** SQL sees it as a number with six decimals. */
  readonly hasFraction?: boolean;
  /** SQL sees it as 0 or 1. */
  readonly isBoolean?: boolean;
  /** The units of the value in each unit that SQL shows. */
  readonly scale?: number;
}

export interface Option<T extends OptionValue = OptionValue> {
  /**
   * | Scope     | Flag | SET GLOBAL | SET SESSION |
   * | --------- | ---- | ---------- | ----------- |
   * | `startup` | yes  |            |             |
   * | `global`  | yes  | yes        |             |
   * | `both`    | yes  | yes        | yes         |
   * | `session` |      |            | yes         |
   * | `action`  |      | yes        |             |
   * | `fact`    |      |            |             |
   */
  readonly scope: 'startup' | 'global' | 'both' | 'session' | 'action' | 'fact';
  readonly type: OptionType<Exclude<T, undefined>>;
  readonly default: T;
  /** Absent if the option is only there for the programs that ask for it, and has no effect. */
  readonly description: string | undefined;
  /** Never shown or logged. */
  readonly secret?: boolean;
}

/** Declares options of one scope. */
export function scoped(scope: Option['scope']) {
  return <T extends Exclude<OptionValue, undefined>, Default extends NoInfer<T> | undefined>(
    type: OptionType<T>,
    initial: Default,
    description?: string,
  ) => ({ scope, type, default: initial, description }) as Option<T | (Default & undefined)>;
}

export const KIB = 2 ** 10;
export const MIB = 2 ** 20;
export const GIB = 2 ** 30;

export const SIZE_UNITS: Readonly<Record<string, number>> = { '': 1, k: KIB, m: MIB, g: GIB, t: 2 ** 40 };
export const DURATION_UNITS_MS: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

export const text: OptionType<string> = { expects: 'text', parse: (given) => given };
export const path: OptionType<string> = { expects: 'a path', parse: (given) => given || undefined };

/** Kept as a browser would send them, with commas between. */
export const origins: OptionType<string> = {
  expects: 'origins such as https://app.example.com, with commas between',
  parse(given) {
    const urls = given.split(',').map((each) => URL.parse(each.trim()));
    const areOrigins = urls.every((url) => url && /^https?:/.test(url.origin) && url.href === `${url.origin}/`);
    return areOrigins ? urls.map((url) => url?.origin).join() : undefined;
  },
};

export const boolean: OptionType<boolean> = {
  expects: 'ON or OFF',
  isBoolean: true,
  parse(given) {
    if (/^(on|true|1)$/i.test(given)) return true;
    return /^(off|false|0)$/i.test(given) ? false : undefined;
  },
};

/** In any case, or by position as MySQL allows. */
export function choice<const T extends string>(...choices: T[]): OptionType<T> {
  return {
    expects: `one of ${choices.join(', ')}`,
    parse: (given) =>
      /^\d+$/.test(given) ? choices[Number(given)] : choices.find((name) => name.toLowerCase() === given.toLowerCase()),
  };
}

export function integer(least = 0, most = Number.MAX_SAFE_INTEGER): OptionType<number> {
  const bounds = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`;
  return {
    expects: `a whole number ${bounds}`,
    range: [BigInt(least), BigInt(most)],
    parse: (given) => (/^\d+$/.test(given) ? within(Number(given), least, most) : undefined),
  };
}

export const MAX_UNSIGNED = 2n ** 64n - 1n;

/** Where MySQL says "no limit" with the largest 64-bit number. */
export const unsigned: OptionType<number | bigint> = {
  expects: 'a whole number',
  range: [0n, MAX_UNSIGNED],
  parse(given) {
    if (!/^\d+$/.test(given) || BigInt(given) > MAX_UNSIGNED) return undefined;
    return Number.isSafeInteger(Number(given)) ? Number(given) : BigInt(given);
  },
};

export function size(leastBytes = 0, mostBytes = Number.MAX_SAFE_INTEGER): OptionType<number> {
  const isBounded = mostBytes < Number.MAX_SAFE_INTEGER;
  return {
    expects: isBounded
      ? `a size from ${printAmount(leastBytes, SIZE_UNITS).toUpperCase()} to ${printAmount(mostBytes, SIZE_UNITS).toUpperCase()}`
      : 'a size, such as 64M',
    isSize: true,
    range: [BigInt(leastBytes), BigInt(mostBytes)],
    parse: (given) =>
      within(Math.round(amountOf(given.replace(/(?<=[kmgt])i?b$/i, ''), SIZE_UNITS)), leastBytes, mostBytes),
  };
}

/** In milliseconds. SQL shows it in the unit that a bare number has. */
export function duration(bareUnit: 'seconds' | 'milliseconds' | 'microseconds', leastMs = 1): OptionType<number> {
  const scale = { seconds: 1000, milliseconds: 1, microseconds: 0.001 }[bareUnit];
  return {
    expects: `a duration such as 500ms, 2s or 1h, or a number of ${bareUnit}`,
    scale,
    parse: (given) => within(amountOf(given, { ...DURATION_UNITS_MS, '': scale }), leastMs, Number.MAX_SAFE_INTEGER),
  };
}

/** In the largest unit that leaves a whole number. */
export function printAmount(amount: number, units: Readonly<Record<string, number>>): string {
  const [unit, factor] = Object.entries(units).findLast(([, each]) => amount > 0 && amount % each === 0) ?? ['', 1];
  return `${amount / factor}${unit}`;
}

function amountOf(given: string, units: Readonly<Record<string, number>>): number {
  const match = /^(\d+(?:\.\d+)?) ?([a-z]{0,2})$/.exec(given.toLowerCase());
  return match ? Number(match[1]) * units[match[2]] : NaN;
}

function within(value: number, least: number, most: number): number | undefined {
  return value >= least && value <= most ? value : undefined;
}
