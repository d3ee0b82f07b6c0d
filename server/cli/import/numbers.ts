/** Numbers as they are written with a decimal point (1,234.5) or a decimal comma (1.234,5). */
export type DecimalMark = '.' | ',';

const FORMS: Record<DecimalMark, RegExp> = {
  '.': /^([-+\u2212]?)(\d+|[1-9]\d{0,2}(?:[, '\u2019]\d{3})+|(?=\.\d))(?:\.(\d+))?(e[-+]?\d+)?$/i,
  ',': /^([-+\u2212]?)(\d+|[1-9]\d{0,2}(?:[. '\u2019]\d{3})+|(?=,\d))(?:,(\d+))?(e[-+]?\d+)?$/i,
};

/** As SQL writes it, if the cell is a number. */
export function readNumber(cell: string, mark: DecimalMark): string | undefined {
  // Accountants write -5 as (5) or 5-, and East Asian keyboards give wide digits.
  const match = FORMS[mark].exec(cell.normalize('NFKC').replace(/^\((.+)\)$|^(.+)-$/, '-$1$2'));
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = ''] = match;
  return `${sign === '' || sign === '+' ? '' : '-'}${whole.replaceAll(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/** The narrowest type that holds all the numbers that it has been shown. */
export class NumberType {
  private wholeDigits = 1;
  private scale = 0;
  private hasExponent = false;

  add(number: string): void {
    const [whole, fraction = ''] = number.replace('-', '').split('.');
    this.hasExponent ||= /e/i.test(number);
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.scale = Math.max(this.scale, fraction.length);
  }

  /** Nothing if no type is exact for them. */
  sql(): string | undefined {
    const { wholeDigits, scale } = this;
    if (this.hasExponent) return 'DOUBLE';
    if (scale === 0 && wholeDigits <= 18) return wholeDigits <= 9 ? 'INT' : 'BIGINT';
    return wholeDigits + scale <= 65 && scale <= 30
      ? `DECIMAL(${Math.max(wholeDigits + scale, Math.min(65, 12 + scale))},${scale})`
      : undefined;
  }
}
