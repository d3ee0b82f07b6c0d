/** Values as text, as a client sees them. */
import type { Decimal } from './decimal.js';
import { formatDouble, formatFixed, formatFloat } from './float.js';
import { bytesOfInteger, type Integer } from './integer.js';
import type { Json } from './json/json.js';
import { formatDate } from './temporal/calendar.js';
import type { DateTime } from './temporal/date-time.js';
import { formatTime } from './temporal/time.js';
import { zerofillWidth } from './type-name.js';
import type { SqlType } from './type.js';
import type { Value } from './value.js';

/** For values that are not NULL. BIT, GEOMETRY and binary strings give bytes, one in each char. */
export function formatter(type: SqlType): (value: Value) => string {
  switch (type.kind) {
    case 'integer': {
      const width = type.zerofill ? zerofillWidth(type) : 0;
      return width === 0 ? String : (value) => (value as Integer).toString().padStart(width, '0');
    }
    case 'decimal':
      return (value) => (value as Decimal).round(type.scale).toString();
    case 'float': {
      const { scale } = type;
      if (scale !== undefined) return (value) => formatFixed(value as number, scale);
      return type.bytes === 4 ? (value) => formatFloat(value as number) : (value) => formatDouble(value as number);
    }
    case 'date':
      return (value) => formatDate(value as number);
    case 'time':
      return (value) => formatTime(value as number, type.fraction);
    case 'datetime':
    case 'timestamp':
      return (value) => (value as DateTime).format(type.fraction);
    case 'year':
      return (value) => (value as number).toString().padStart(4, '0');
    case 'bit':
      return (value) => bytesOfInteger(value as Integer, Math.ceil(type.bits / 8));
    case 'json':
      return (value) => (value as Json).toString();
    default:
      return (value) => value as string;
  }
}
