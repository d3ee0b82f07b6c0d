/** Sums, averages and variances. Exact numbers give exact sums; anything else is summed as doubles. */
import { asNumber, Decimal, decimalType, type Integer, precisionOf, scaleOf } from '../../values/index.js';
import { DOUBLE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { checkedDouble, DIVISION_DIGITS, doubleType } from '../operators/arithmetic.js';
import { double } from '../parameters.js';
import type { Accumulator, Aggregate, Call } from '../types.js';

/** Room for the sum of as many values as can be counted. */
const SUM_DIGITS = 22;

/** Adds unscaled values in a double for as long as that is exact and their scale stays the same. */
class ExactSum implements Accumulator {
  protected count = 0;
  private recent = 0;
  private scale = 0;
  private earlier = Decimal.ZERO;

  add(value: Value): void {
    if (value === null) return;
    this.count++;
    if (value instanceof Decimal) this.addUnscaled(value.unscaled, value.scale);
    else this.addUnscaled(value as Integer, 0);
  }

  result(): Decimal | null {
    return this.count === 0 ? null : this.total();
  }

  protected total(): Decimal {
    return this.earlier.add(new Decimal(this.recent, this.scale));
  }

  private addUnscaled(unscaled: Integer, scale: number): void {
    if (typeof unscaled === 'number' && scale === this.scale && Number.isSafeInteger(this.recent + unscaled)) {
      this.recent += unscaled;
      return;
    }
    this.earlier = this.total().add(new Decimal(unscaled, scale));
    this.recent = 0;
    this.scale = scale;
  }
}

class ExactAverage extends ExactSum {
  override result(): Decimal | null {
    return this.count === 0 ? null : this.total().div(Decimal.fromInteger(this.count), DIVISION_DIGITS);
  }
}

class DoubleSum implements Accumulator {
  private count = 0;
  private total = 0;

  constructor(private readonly finish: (total: number, count: number) => number) {}

  add(value: Value): void {
    if (value === null) return;
    this.count++;
    this.total += value as number;
  }

  result(): Value {
    return this.count === 0 ? null : this.finish(this.total, this.count);
  }
}

/** Welford's recurrence, which does not lose precision to a large mean. */
class Variance implements Accumulator {
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(
    private readonly lostDegrees: number,
    private readonly finish: (variance: number) => number,
  ) {}

  add(value: Value): void {
    if (value === null) return;
    const deviation = (value as number) - this.mean;
    this.mean += deviation / ++this.count;
    this.squares += deviation * ((value as number) - this.mean);
  }

  result(): Value {
    return this.count > this.lostDegrees ? this.finish(this.squares / (this.count - this.lostDegrees)) : null;
  }
}

export function sum(call: Call): Aggregate {
  const operand = asNumber(call.args[0]);
  const { type } = operand;
  const common = { nullable: true, args: [operand] };
  if (type.kind === 'integer' || type.kind === 'decimal') {
    return { ...common, type: decimalType(precisionOf(type) + SUM_DIGITS, scaleOf(type)), start: () => new ExactSum() };
  }
  const finish = (total: number) => checkedDouble(total, call);
  return { ...common, type: doubleType([type]), start: () => new DoubleSum(finish) };
}

export function average(call: Call): Aggregate {
  const operand = asNumber(call.args[0]);
  const { type } = operand;
  const common = { nullable: true, args: [operand] };
  if (type.kind === 'integer' || type.kind === 'decimal') {
    const wider = decimalType(precisionOf(type) + DIVISION_DIGITS, scaleOf(type) + DIVISION_DIGITS);
    return { ...common, type: wider, start: () => new ExactAverage() };
  }
  const finish = (total: number, count: number) => checkedDouble(total / count, call);
  return { ...common, type: doubleType([type], DIVISION_DIGITS), start: () => new DoubleSum(finish) };
}

export function spread(of: 'population' | 'sample', measure: 'variance' | 'deviation') {
  return (call: Call): Aggregate => {
    const finish = (variance: number) => checkedDouble(measure === 'variance' ? variance : Math.sqrt(variance), call);
    const start = () => new Variance(of === 'sample' ? 1 : 0, finish);
    return { type: DOUBLE, nullable: true, args: [double.read(call.args[0])], start };
  };
}
