/** UUIDs and network addresses, as text and as bytes. */
import { randomBytes } from 'node:crypto';
import { isIPv6 } from 'node:net';
import type { Frame } from '../../context.js';
import { wrongValueForFunction } from '../../errors/functions.js';
import { bytesOfInteger, integerOfBytes, isBinary, normalizeInteger } from '../../values/index.js';
import { BOOLEAN, UNSIGNED_BIGINT } from '../../values/type.js';
import { type Chapter, perCall, scalar, scalarOrNull } from '../define.js';
import { bytes, count, optional } from '../parameters.js';
import { newBytes, newText, systemText } from '../results.js';
import { bufferOf, bytesOfHex, hexOf } from '../strings/encoding.js';

const UUID = /^(?:[0-9a-f]{32}|\{?[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\}?)$/i;
/** From 1582-10-15 to 1970 in a UUID's ticks of 100 ns. */
const GREGORIAN_TICKS = 0x1b2_1dd2_1381_4000n;
const COMPATIBLE_PREFIX = '\0'.repeat(12);
const MAPPED_PREFIX = `${'\0'.repeat(10)}\xff\xff`;

/** The clock sequence and node of this process's UUIDs: random, with the variant's bits and the multicast bit set. */
const UUID_TAIL = ((randomBytes(8).readBigUInt64BE() >> 2n) | 0x8000_0100_0000_0000n).toString(16);
let lastTicks = 0n;
let lastShortId = BigInt(Math.floor(Date.now() / 1000)) << 24n;

export const IDENTIFIERS: Chapter = {
  uuid: perCall(scalar([], systemText(36), nextUuid)),
  uuid_short: perCall(
    scalar([], UNSIGNED_BIGINT, ({ session }) =>
      normalizeInteger((BigInt(Number(session.variable('server_id')) & 0xff) << 56n) + lastShortId++),
    ),
  ),
  is_uuid: scalar([bytes], BOOLEAN, (value) => Number(isUuid(value))),
  uuid_to_bin: scalar([bytes, optional(count, 0)], newBytes(16), (value, swap) => {
    if (!isUuid(value)) throw wrongValueForFunction('string', value, 'uuid_to_bin');
    const digits = value.replace(/[{}-]/g, '');
    return bytesOfHex(swap ? digits.replace(/(.{8})(.{4})(.{4})/, '$3$2$1') : digits);
  }),
  bin_to_uuid: scalar([bytes, optional(count, 0)], newText(36), (value, swap) => {
    if (value.length !== 16) throw wrongValueForFunction('string', value, 'bin_to_uuid');
    return hyphenated(swap ? hexOf(value).replace(/(.{4})(.{4})(.{8})/, '$3$2$1') : hexOf(value));
  }),

  inet_aton: scalarOrNull([bytes], UNSIGNED_BIGINT, (value, frame, { name }) => {
    // In a short form, such as 127.1, it is the parts before the last that are left out.
    const parts = value.split('.');
    const address = parseIpv4(
      parts.toSpliced(-1, 0, ...Array<string>(Math.max(4 - parts.length, 0)).fill('0')).join('.'),
    );
    return address === undefined ? invalid(value, frame, name) : integerOfBytes(address);
  }),
  inet_ntoa: scalarOrNull([count], newText(31), (value, frame, { name }) =>
    value < 0 || value > 0xffff_ffff ? invalid(String(value), frame, name) : formatIpv4(bytesOfInteger(value, 4)),
  ),
  inet6_aton: scalarOrNull(
    [bytes],
    newBytes(16),
    (value, frame, { name }) => parseIpv4(value) ?? parseIpv6(value) ?? invalid(value, frame, name),
  ),
  inet6_ntoa: scalarOrNull([bytes], newText(39), (value, frame, { name, args }) => {
    if (!isBinary(args[0].type) || (value.length !== 4 && value.length !== 16)) return invalid(value, frame, name);
    return value.length === 4 ? formatIpv4(value) : formatIpv6(value);
  }),
  is_ipv4: scalar([bytes], BOOLEAN, (value) => Number(parseIpv4(value) !== undefined)),
  is_ipv6: scalar([bytes], BOOLEAN, (value) => Number(parseIpv6(value) !== undefined)),
  is_ipv4_compat: scalar([bytes], BOOLEAN, (value) => Number(isCompatible(value))),
  is_ipv4_mapped: scalar([bytes], BOOLEAN, (value) => Number(value.length === 16 && value.startsWith(MAPPED_PREFIX))),
};

/** Version 1, whose time never repeats. */
function nextUuid(): string {
  const ticks = BigInt(Date.now()) * 10_000n + GREGORIAN_TICKS;
  lastTicks = ticks > lastTicks ? ticks : lastTicks + 1n;
  const time = lastTicks.toString(16).padStart(15, '0');
  return hyphenated(`${time.slice(7)}${time.slice(3, 7)}1${time.slice(0, 3)}${UUID_TAIL}`);
}

function isUuid(text: string): boolean {
  return UUID.test(text) && text.startsWith('{') === text.endsWith('}');
}

function hyphenated(digits: string): string {
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function invalid(value: string, frame: Frame, name: string): null {
  frame.complain(wrongValueForFunction('string', value, name));
  return null;
}

function parseIpv4(text: string): string | undefined {
  const parts = /^\d{1,3}(?:\.\d{1,3}){3}$/.test(text) ? text.split('.').map(Number) : undefined;
  return parts?.every((part) => part <= 0xff) ? String.fromCharCode(...parts) : undefined;
}

function parseIpv6(text: string): string | undefined {
  if (!isIPv6(text) || text.includes('%')) return undefined;
  const bytesOfGroup = (group: string) =>
    group === '' ? '' : (parseIpv4(group) ?? bytesOfHex(group.padStart(4, '0')));
  const [head, tail = ''] = text.split('::').map((half) => half.split(':').map(bytesOfGroup).join(''));
  return head.padEnd(16 - tail.length, '\0') + tail;
}

function formatIpv4(address: string): string {
  return bufferOf(address).join('.');
}

/** The first of the longest runs of zeros becomes `::`. */
function formatIpv6(address: string): string {
  if (address.startsWith(MAPPED_PREFIX)) return `::ffff:${formatIpv4(address.slice(12))}`;
  if (address.startsWith(COMPATIBLE_PREFIX) && !address.startsWith('\0\0', 12))
    return `::${formatIpv4(address.slice(12))}`;
  const groups = `:${hexOf(address).replace(/.{4}/g, (group) => `${parseInt(group, 16).toString(16)}:`)}`;
  const longest = groups.match(/:(?:0:)+/g)?.reduce((best, run) => (run.length > best.length ? run : best));
  return (longest ? groups.replace(longest, '::') : groups).replace(/^:(?!:)|(?<!:):$/g, '');
}

/** The addresses `::` and `::1` are not. */
function isCompatible(address: string): boolean {
  return address.length === 16 && address.startsWith(COMPATIBLE_PREFIX) && integerOfBytes(address.slice(12)) > 1;
}
