/**
 * Removes an item, if it is there, and does not keep the order of the others. For the few owners that come and go
 * around one lock, an array is far cheaper than a `Set`, which builds a new table after every few removals.
 */
export function removeFrom<T>(list: T[], item: T): void {
  const position = list.indexOf(item);
  if (position < 0) return;
  list[position] = list[list.length - 1];
  list.pop();
}
