import { sqlError } from './define.js';

/** MySQL's number for a place that is not in its binary log. */
export const outsideHistory = sqlError(1373, 'HY000', (side: 'before' | 'after', time: string, sequence: number) =>
  side === 'before'
    ? `That is no longer in history. The earliest time is '${time}', and the earliest sequence is ${sequence}`
    : `That is not in history yet. The latest time is '${time}', and the latest sequence is ${sequence}`,
);

export const tooManyReplays = sqlError(
  1226,
  '42000',
  (limit: number) => `The server is already reading history at ${limit} points. Try again when one of those has ended`,
);
