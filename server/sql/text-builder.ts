/** Long texts, made without a heap object for each of what may be millions of parts. */
const PARTS_PER_PIECE = 4096;
const PIECE_LENGTH = 65_536;

export class TextBuilder {
  private done = '';
  private parts: string[] = [];

  add(part: string): void {
    if (part === '' || this.parts.push(part) < PARTS_PER_PIECE) return;
    this.done += this.parts.join('');
    this.parts = [];
  }

  toString(): string {
    return this.done + this.parts.join('');
  }
}

/** `change` must treat each character by itself. A `replace` of the whole text would list all its matches first. */
export function changeInPieces(text: string, change: (piece: string) => string): string {
  if (text.length <= PIECE_LENGTH) return change(text);
  let changed = '';
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    changed += change(text.slice(start, end));
  }
  return changed;
}
