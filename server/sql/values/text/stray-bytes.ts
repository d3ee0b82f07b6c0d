/** UTF-8 with bytes among it that are no part of a character. A BLOB in a statement has millions, so these are plain loops. */
export const STRAY_BASE = 0xdc00;

/** Each stray byte becomes a lone surrogate. */
export function decodeWithStrays(bytes: Buffer): string {
  const units = Buffer.allocUnsafe(2 * bytes.length);
  let end = 0;
  const put = (unit: number) => {
    units[end++] = unit;
    units[end++] = unit >> 8;
  };
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at];
    const code = lead < 0x80 ? lead : characterAt(bytes, at);
    if (code > 0xffff) put(0xd7c0 + (code >> 10));
    put(code < 0 ? STRAY_BASE + lead : code > 0xffff ? 0xdc00 + (code & 0x3ff) : code);
    at += code < 0 ? 1 : bytesFor(code);
  }
  return units.toString('utf16le', 0, end);
}

/** The reverse, as a string of one byte a char. */
export function encodeWithStrays(text: string): string {
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(text));
  let end = 0;
  for (let at = 0; at < text.length; at++) {
    const given = text.codePointAt(at) as number;
    if (given < 0x80 || (given >= STRAY_BASE + 0x80 && given <= STRAY_BASE + 0xff)) {
      bytes[end++] = given;
      continue;
    }
    const code = isSurrogate(given) ? 0xfffd : given;
    const length = bytesFor(code);
    bytes[end++] = (0xff00 >> length) | (code >> (6 * (length - 1)));
    for (let shift = 6 * (length - 2); shift >= 0; shift -= 6) bytes[end++] = 0x80 | ((code >> shift) & 0x3f);
    if (code > 0xffff) at++;
  }
  return bytes.toString('latin1', 0, end);
}

/** The code point of the sequence of several bytes that starts here, or -1 if none does. */
function characterAt(bytes: Buffer, at: number): number {
  const lead = bytes[at];
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || at + length > bytes.length) return -1;
  let code = lead & (0x7f >> length);
  for (let next = at + 1; next < at + length; next++) {
    if ((bytes[next] & 0xc0) !== 0x80) return -1;
    code = (code << 6) | (bytes[next] & 0x3f);
  }
  return bytesFor(code) === length && code <= 0x10ffff && !isSurrogate(code) ? code : -1;
}

function bytesFor(code: number): number {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}
