/** Gathers the options from where people write them. Flags win over the environment, and that over the option file. */
import { closest, distance } from 'fastest-levenshtein';
import { SqlError } from '../sql/errors/define.js';
import { readOptionFile, type GivenOption } from './option-file.js';
import { canonicalName, findOption, isStartOption, OPTIONS, type Options } from './table.js';
import { OptionError, type Option, type OptionValue } from './types.js';

const ENVIRONMENT_PREFIX = 'NEAPDB_';
const MAX_TYPO_DISTANCE = 3;

export interface LoadedOptions {
  readonly options: Partial<Options>;
  /** What was accepted, but does nothing. */
  readonly notices: readonly string[];
}

/** `flags` has the text of each flag by its name, and an empty text for one without a value. */
export function loadOptions(flags: Readonly<Record<string, string>>, environment: NodeJS.ProcessEnv): LoadedOptions {
  const direct = [...fromEnvironment(environment), ...fromFlags(flags)];
  const config = direct.findLast(({ name }) => canonicalName(name) === 'config')?.text;
  const options: Record<string, OptionValue> = {};
  const notices: string[] = [];
  for (const given of [...(config ? readOptionFile(config) : []), ...direct]) {
    const isLoose = /^loose[-_]/i.test(given.name);
    const name = canonicalName(isLoose ? given.name.slice('loose-'.length) : given.name);
    const option = findOption(name);
    if (option && isStartOption(option)) options[name] = valueOf(name, option, given);
    else if (!isLoose) throw new OptionError(`${given.source}: ${refusal(name, option)}`);
    if (!(name in options) || !option?.description) notices.push(`${given.source}: ${name} has no effect in neapdb`);
  }
  return { options, notices };
}

function fromFlags(flags: Readonly<Record<string, string>>): GivenOption[] {
  return Object.entries(flags).map(([name, text]) => ({ name, text, source: `--${name}` }));
}

/** Kubernetes sets variables such as NEAPDB_PORT=tcp://... for a Service named neapdb, so only what fits is ours. */
function fromEnvironment(environment: NodeJS.ProcessEnv): GivenOption[] {
  return Object.entries(environment).flatMap(([source, text]) => {
    const name = source.slice(ENVIRONMENT_PREFIX.length);
    const isOurs = source.startsWith(ENVIRONMENT_PREFIX) && findOption(canonicalName(name)) !== undefined;
    return isOurs && text && !text.startsWith('tcp://') ? [{ name, text, source }] : [];
  });
}

function valueOf(name: string, option: Option, { text, source }: GivenOption): OptionValue {
  const { type, secret } = option;
  if (!text && type.isBoolean) return valueOf(name, option, { name, text: 'ON', source });
  try {
    const value = text === undefined ? undefined : type.parse(text);
    if (value !== undefined) return value;
  } catch (error) {
    throw error instanceof SqlError ? new OptionError(`${source}: ${error.message}`) : error;
  }
  throw new OptionError(`${source}: ${name} must be ${type.expects}${secret || !text ? '' : `, not '${text}'`}`);
}

function refusal(name: string, option: Option | undefined): string {
  if (option) return `${name} cannot be set when the server starts`;
  const known = Object.entries(OPTIONS).flatMap(([each, candidate]) => (isStartOption(candidate) ? each : []));
  const nearest = closest(name, known);
  return `unknown option ${name}${distance(name, nearest) <= MAX_TYPO_DISTANCE ? `. Did you mean ${nearest}?` : ''}`;
}
