/** Watches four rates against their own past. It only reports: what they mean is for people to judge. */
import type { Incident } from '../../engine/index.js';
import { Baseline } from './baseline.js';

/** All but `lagMs` are totals since the start. */
export interface Readings {
  readonly statements: number;
  readonly statementMs: number;
  readonly failedStatements: number;
  readonly failedLogins: number;
  readonly lagMs: number;
}

interface Rate {
  readonly name: string;
  readonly unit: string;
  readonly margin: number;
  /** Nothing if the interval says nothing about it. */
  measure(change: Readings, now: Readings, seconds: number): number | undefined;
}

const MIN_STATEMENTS = 20;

const RATES: readonly Rate[] = [
  {
    name: 'latency',
    unit: 'ms a statement',
    margin: 10,
    measure: ({ statements, statementMs }) => (statements < MIN_STATEMENTS ? undefined : statementMs / statements),
  },
  { name: 'replica lag', unit: 'ms', margin: 2000, measure: (_, { lagMs }) => lagMs },
  {
    name: 'errors',
    unit: 'a second',
    margin: 1,
    measure: ({ failedStatements }, _, seconds) => failedStatements / seconds,
  },
  {
    name: 'failed logins',
    unit: 'a second',
    margin: 0.2,
    measure: ({ failedLogins }, _, seconds) => failedLogins / seconds,
  },
];

export class RateWatch {
  private readonly baselines = RATES.map(({ margin }) => new Baseline(margin));

  constructor(
    private last: Readings,
    private readonly report: (incident: Incident) => void,
  ) {}

  sample(now: Readings, seconds: number): void {
    const names = Object.keys(now) as (keyof Readings)[];
    const change = Object.fromEntries(names.map((name) => [name, now[name] - this.last[name]])) as Record<
      keyof Readings,
      number
    >;
    this.last = now;
    for (const [position, rate] of RATES.entries()) {
      const value = rate.measure(change, now, seconds);
      const verdict = value === undefined ? undefined : this.baselines[position].add(value);
      if (!verdict) continue;
      const figures = `${verdict.value.toFixed(1)} ${rate.unit}, and usually ${verdict.usual.toFixed(1)}`;
      const cause = `${verdict.isUnusual ? 'Unusually high' : 'Usual again'}: ${figures}`;
      this.report({ kind: 'unusual-rate', subject: rate.name, cause, action: 'None', outcome: 'noted' });
    }
  }
}
