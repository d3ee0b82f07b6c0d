/** Errors in the definition of a window. */
import { sqlError } from './define.js';

export const UNNAMED_WINDOW = '<unnamed window>';

const ofWindow = (code: number, text: string) => sqlError(code, 'HY000', (name: string) => `Window '${name}'${text}`);

export const noSuchWindow = sqlError(3579, 'HY000', (name: string) => `Window name '${name}' is not defined.`);
export const circularWindows = sqlError(3580, 'HY000', () => 'There is a circularity in the window dependency graph.');
export const inheritedPartitioning = sqlError(
  3581,
  'HY000',
  () => 'A window which depends on another cannot define partitioning.',
);
export const inheritedFrame = ofWindow(3582, ' has a frame definition, so cannot be referenced by another window.');
export const inheritedOrder = sqlError(
  3583,
  'HY000',
  (name: string, base: string) => `Window '${name}' cannot inherit '${base}' since both contain an ORDER BY clause.`,
);
export const frameStartsAtEnd = ofWindow(3584, ': frame start cannot be UNBOUNDED FOLLOWING.');
export const frameEndsAtStart = ofWindow(3585, ': frame end cannot be UNBOUNDED PRECEDING.');
export const badFrameOffset = ofWindow(3586, ': frame start or end is negative, NULL or of non-integral type');
export const badRangeOrder = ofWindow(
  3587,
  ' with RANGE N PRECEDING/FOLLOWING frame requires exactly one ORDER BY expression, of numeric or temporal type',
);
export const rangeNeedsInterval = ofWindow(
  3588,
  ' with RANGE frame has ORDER BY expression of datetime type. Only INTERVAL bound value allowed.',
);
export const rangeNeedsNumber = ofWindow(
  3589,
  ' with RANGE frame has ORDER BY expression of numeric type, INTERVAL bound value not allowed.',
);
export const duplicateWindow = ofWindow(3591, ' is defined twice.');
