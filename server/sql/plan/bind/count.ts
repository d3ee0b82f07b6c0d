import type { Frame } from '../../context.js';
import type { SqlError } from '../../errors/define.js';
import { convert } from '../../values/index.js';
import { DOUBLE } from '../../values/type.js';
import type { Bound } from '../bound.js';

/** A constant that counts rows, as in LIMIT or a window's frame. A parameter is checked when it is known. */
export function countOf(bound: Bound, least: number, refuse: () => SqlError): (frame: Frame) => number {
  if (!bound.constant || bound.waits) throw refuse();
  const { evaluate } = convert(bound, DOUBLE);
  return (frame) => {
    const count = evaluate([], frame) as number | null;
    if (count === null || count < least || !Number.isInteger(count)) throw refuse();
    return count;
  };
}
