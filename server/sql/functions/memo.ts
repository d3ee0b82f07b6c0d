/** Remembers the last result of a pure function. A pattern, a format or a path is nearly always the same in each row. */
export function rememberLast<T>(compute: (text: string, option: string) => T): (text: string, option?: string) => T {
  let last: { text: string; option: string; result: T } | undefined;
  return (text, option = '') => {
    if (last?.text !== text || last.option !== option) last = { text, option, result: compute(text, option) };
    return last.result;
  };
}
