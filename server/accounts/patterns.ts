/** The patterns by which accounts name hosts, and grants name databases. */
import { BlockList, isIPv4 } from 'node:net';

/** A wildcard, or a plain character with or without the backslash that keeps it plain. */
function tokensOf(pattern: string): string[] {
  return pattern.match(/\\.|./gs) ?? [];
}

/** As LIKE reads `%`, `_` and the backslash. */
export function matchesPattern(pattern: string, text: string): boolean {
  return (
    pattern === '%' ||
    includes(
      tokensOf(pattern),
      text.split('').map((character) => `\\${character}`),
    )
  );
}

/** Whether `pattern` matches everything that `narrower` does. */
export function includesPattern(pattern: string, narrower: string): boolean {
  return includes(tokensOf(pattern), tokensOf(narrower));
}

/** It backs up only to the last `%`, so no pattern makes it slow. */
function includes(tokens: readonly string[], others: readonly string[]): boolean {
  const takes = (token: string | undefined, other: string) =>
    other !== '%' && (token === '_' || (other !== '_' && token?.at(-1) === other.at(-1)));
  let [next, position, lastWildcard, resumeAt] = [0, 0, -1, 0];
  while (position < others.length) {
    if (tokens[next] === '%') [lastWildcard, resumeAt] = [next++, position];
    else if (takes(tokens[next], others[position])) [next, position] = [next + 1, position + 1];
    else if (lastWildcard >= 0) [next, position] = [lastWildcard + 1, ++resumeAt];
    else return false;
  }
  return tokens.slice(next).every((token) => token === '%');
}

/** `host` is an address, or `localhost` for this machine. Names are never looked up. */
export function matchesHost(pattern: string, host: string): boolean {
  const names = host === 'localhost' ? [host, '127.0.0.1', '::1'] : [host];
  return names.some((name) => (pattern.includes('/') ? isInSubnet(pattern, name) : matchesPattern(pattern, name)));
}

/** `10.0.0.0/8`, or `10.0.0.0/255.0.0.0`. */
function isInSubnet(pattern: string, address: string): boolean {
  const [network, mask] = pattern.split('/');
  const bitsOf = (octet: string) => Number(octet).toString(2).replaceAll('0', '').length;
  const bits = isIPv4(mask)
    ? mask.split('.').reduce((sum, octet) => sum + bitsOf(octet), 0)
    : /^\d+$/.test(mask)
      ? Number(mask)
      : NaN;
  if (!isIPv4(network) || !isIPv4(address) || !(bits <= 32)) return false;
  const subnet = new BlockList();
  subnet.addSubnet(network, bits);
  return subnet.check(address);
}

/** Of the accounts that match a client, the one with the highest is taken: a plain host, a subnet, then a pattern. */
export function specificity(pattern: string): number {
  const wildcard = pattern.search(/[%_]/);
  return wildcard >= 0 ? wildcard : pattern.includes('/') ? 1000 : 1001;
}
