import { findOption, OPTIONS, type OptionName, type Options } from '../../options/table.js';
import type { Option, OptionValue } from '../../options/types.js';
import { charsetOf, collationOf } from '../../sql/values/index.js';
import type { Value } from '../../sql/values/value.js';
import { deriveSettings, type Settings } from './settings.js';

/** To set one of a pair sets the other. */
const CHARSETS_AND_COLLATIONS = [
  ['character_set_connection', 'collation_connection'],
  ['character_set_server', 'collation_server'],
];

const NONE_FIXED = {};

/** The values of the system variables, the server's or one session's, as SQL sees them. Secrets are not among them. */
export class VariableValues {
  private derived: Settings | undefined;

  /** What `fork` has last given, for each set of variables that a kind of session fixes. */
  private starts: Map<object, VariableValues> | undefined;

  /** Shared values are copied before the first change. */
  private constructor(
    private values: Map<string, Value>,
    private areShared = false,
  ) {}

  static global(given: Partial<Options>): VariableValues {
    const globals = new VariableValues(new Map());
    const options = Object.entries(OPTIONS) as [OptionName, Option][];
    for (const [name, option] of options) globals.set(name, option.default);
    for (const [name] of options) if (given[name] !== undefined) globals.set(name, given[name]);
    return globals;
  }

  get settings(): Settings {
    return (this.derived ??= deriveSettings(this.values));
  }

  /** What a new session starts with. It is cheap, since the data API has a session for each request. */
  fork(fixed: Partial<Options> = NONE_FIXED): VariableValues {
    let start = this.starts?.get(fixed);
    if (!start) {
      start = new VariableValues(new Map(SESSION_NAMES.map((name) => [name, this.values.get(name) ?? null])));
      for (const [name, value] of Object.entries(fixed)) start.set(name, value);
      (this.starts ??= new Map()).set(fixed, start);
    }
    const forked = new VariableValues(start.values, true);
    forked.derived = start.settings;
    return forked;
  }

  /** Nothing, if the variable does not have this scope. */
  own(name: string): Value | undefined {
    return this.values.get(name);
  }

  number(name: OptionName): number {
    return Number(this.values.get(name));
  }

  set(name: string, value: OptionValue): void {
    if (this.areShared) [this.values, this.areShared] = [new Map(this.values), false];
    this.values.set(name, toSql(value, findOption(name)));
    this.derived = this.starts = undefined;
    for (const [charset, collation] of CHARSETS_AND_COLLATIONS) {
      if (name === charset) this.values.set(collation, charsetOf(value as string).defaultCollation);
      if (name === collation) this.values.set(charset, collationOf(value as string).charset.name);
    }
  }

  /** Sets variables until the function that it returns is called, which also undoes what was done to them since. */
  override(wanted: Partial<Record<OptionName, string>>): () => void {
    const setAll = (entries: readonly (readonly [string, string])[]) => {
      for (const [name, value] of entries) if (this.values.get(name) !== value) this.set(name, value);
    };
    const outer = this.settings;
    const previous = Object.keys(wanted).map((name) => [name, this.values.get(name) as string] as const);
    setAll(Object.entries(wanted));
    const inner = this.settings;
    return () => {
      const isUntouched = this.derived === inner;
      setAll(previous);
      if (isUntouched) this.derived = outer;
    };
  }

  /** What SET NAMES does. */
  useCollation(name: string): void {
    const { charset } = collationOf(name);
    this.set('character_set_client', charset.name);
    this.set('character_set_results', charset.name);
    this.set('collation_connection', name);
  }
}

export const SESSION_NAMES = Object.entries(OPTIONS).flatMap(([name, { scope }]) =>
  scope === 'both' || scope === 'session' ? name : [],
);

function toSql(value: OptionValue, option: Option | undefined): Value {
  if (value === undefined) return null;
  if (option?.secret) return '********';
  if (typeof value === 'boolean') return Number(value);
  return option?.type.scale ? Math.round(Number(value) / option.type.scale) : value;
}
