/** Counts the leading items that pass a test, by binary search. No item may pass after one has failed. */
export function countWhile<T>(sorted: readonly T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(sorted[middle] as T)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/** Where a text stands in a sorted list, or -1. */
export function indexIn(sorted: readonly string[], text: string): number {
  const index = countWhile(sorted, (earlier) => earlier < text);
  return sorted[index] === text ? index : -1;
}
