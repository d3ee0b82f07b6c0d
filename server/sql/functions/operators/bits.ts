/** Bit operators work on unsigned 64-bit integers or, given binary strings, on as many bits as those have. */
import { unequalBitOperands } from '../../errors/functions.js';
import {
  displayLength,
  type Integer,
  isBinary,
  isHexLiteral,
  normalizeInteger,
  stringType,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, UNSIGNED_BIGINT } from '../../values/type.js';
import { apply, type Chapter, define } from '../define.js';
import { bits, bytes } from '../parameters.js';

const MAX_INT32 = 0x7fff_ffff;

export interface BitOperator {
  small(this: void, a: number, b: number): number;
  large(this: void, a: bigint, b: bigint): bigint;
}

export const AND: BitOperator = { small: (a, b) => a & b, large: (a, b) => a & b };
export const OR: BitOperator = { small: (a, b) => a | b, large: (a, b) => a | b };
export const XOR: BitOperator = { small: (a, b) => a ^ b, large: (a, b) => a ^ b };

export const BITS: Chapter = {
  '&': bitwise(AND),
  '|': bitwise(OR),
  '^': bitwise(XOR),
  '<<': shift((value, by) => value << by),
  '>>': shift((value, by) => value >> by),
  '~': define(1, 1, ({ args: [operand] }) =>
    isBitString(operand)
      ? apply([bytes.read(operand)], bitStringType(operand), (value) =>
          combineBytes(XOR, value, '\xff'.repeat(value.length)),
        )
      : apply([bits.read(operand)], UNSIGNED_BIGINT, (value) => normalizeInteger(BigInt.asUintN(64, ~BigInt(value)))),
  ),
  bit_count: define(1, 1, ({ args: [operand] }) =>
    isBitString(operand)
      ? apply([bytes.read(operand)], BIGINT, (value) =>
          Buffer.from(value, 'latin1').reduce((sum, byte) => sum + ones(byte), 0),
        )
      : apply([bits.read(operand)], BIGINT, ones),
  ),
};

/** A bare hex or bit literal is a number here. */
export function isBitString({ type }: Operand): boolean {
  return type.kind === 'string' && isBinary(type) && !isHexLiteral(type);
}

export function bitStringType({ type }: Operand) {
  return stringType(displayLength(type), 'binary');
}

export function combineIntegers({ small, large }: BitOperator, a: Integer, b: Integer): Integer {
  if (a <= MAX_INT32 && b <= MAX_INT32) return small(a as number, b as number);
  return normalizeInteger(large(BigInt(a), BigInt(b)));
}

export function combineBytes({ small }: BitOperator, a: string, b: string): string {
  if (a.length !== b.length) throw unequalBitOperands();
  const result = Buffer.from(a, 'latin1');
  for (let i = 0; i < result.length; i++) result[i] = small(result[i], b.charCodeAt(i));
  return result.toString('latin1');
}

function bitwise(operator: BitOperator) {
  return define(2, 2, ({ args }) => {
    const [a, b] = args;
    return args.every(({ type }) => type.kind === 'string' && isBinary(type)) && args.some(isBitString)
      ? apply([bytes.read(a), bytes.read(b)], bitStringType(a), (x, y) => combineBytes(operator, x, y))
      : apply([bits.read(a), bits.read(b)], UNSIGNED_BIGINT, (x, y) => combineIntegers(operator, x, y));
  });
}

function shift(move: (value: bigint, by: bigint) => bigint) {
  const within = (width: number, value: bigint, by: Integer) =>
    by >= width ? 0n : BigInt.asUintN(width, move(value, BigInt(by)));
  return define(2, 2, ({ args: [operand, distance] }) => {
    if (!isBitString(operand)) {
      return apply([bits.read(operand), bits.read(distance)], UNSIGNED_BIGINT, (value, by) =>
        normalizeInteger(within(64, BigInt(value), by)),
      );
    }
    return apply([bytes.read(operand), bits.read(distance)], bitStringType(operand), (value, by) => {
      const shifted = within(value.length * 8, BigInt(`0x0${Buffer.from(value, 'latin1').toString('hex')}`), by);
      return Buffer.from(shifted.toString(16).padStart(value.length * 2, '0'), 'hex').toString('latin1');
    });
  });
}

function ones(value: Integer): number {
  return value.toString(2).replaceAll('0', '').length;
}
