/** Checks that decoded JSON has the fields which its reader is about to rely on. It may have more. */

/** A list has one shape, which is that of its items. A field whose name ends in `?` may be absent. */
export type Shape = 'count' | 'number' | 'text' | readonly [Shape] | { readonly [field: string]: Shape };

export function hasShape(value: unknown, shape: Shape): boolean {
  if (shape === 'count') return Number.isSafeInteger(value) && (value as number) >= 0;
  if (shape === 'number') return typeof value === 'number';
  if (shape === 'text') return typeof value === 'string';
  if (Array.isArray(shape)) return Array.isArray(value) && value.every((item) => hasShape(item, shape[0] as Shape));
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(shape).every(([name, inner]) => {
    const isOptional = name.endsWith('?');
    const field = (value as Record<string, unknown>)[isOptional ? name.slice(0, -1) : name];
    return (isOptional && field === undefined) || hasShape(field, inner);
  });
}
