import type { Parser } from '../parser.js';

const UNITS = new Set(
  `microsecond second minute hour day week month quarter year second_microsecond minute_microsecond minute_second
  hour_microsecond hour_second hour_minute day_microsecond day_second day_minute day_hour year_month`.split(/\s+/),
);

export function optionalIntervalUnit(parser: Parser): string | undefined {
  const unit = parser.key.toLowerCase().replace(/^sql_tsi_/, '');
  if (!UNITS.has(unit)) return undefined;
  parser.advance();
  return unit;
}

export function intervalUnit(parser: Parser): string {
  return optionalIntervalUnit(parser) ?? parser.fail();
}
