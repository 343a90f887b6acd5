/** The starts and everything that can be reached from them, nearest first, in at most `depth` steps. */
export function reachable<T>(
  starts: Iterable<T>,
  next: (node: T) => Iterable<T>,
  depth = Number.POSITIVE_INFINITY,
): Set<T> {
  const steps = new Map(Array.from(starts, (node) => [node, 0]));
  for (const [node, taken] of steps) {
    if (taken >= depth) continue;
    for (const neighbour of next(node)) if (!steps.has(neighbour)) steps.set(neighbour, taken + 1);
  }
  return new Set(steps.keys());
}

/**
 * The nodes reachable from `start`, each listed after the nodes that it leads to (except in a cycle). It does not
 * recurse, because chains can be very long.
 */
export function deepestFirst<T>(start: T, next: (node: T) => T[]): T[] {
  const order: T[] = [];
  const seen = new Set([start]);
  const trail = [{ node: start, pending: next(start) }];
  for (let top = trail.at(-1); top; top = trail.at(-1)) {
    const neighbour = top.pending.pop();
    if (neighbour === undefined) {
      order.push(top.node);
      trail.pop();
    } else if (!seen.has(neighbour)) {
      seen.add(neighbour);
      trail.push({ node: neighbour, pending: next(neighbour) });
    }
  }
  return order;
}

/** Cycles that share no node, each in the order of its edges. Not recursive, as chains can be very long. */
export function findCycles<T>(nodes: Iterable<T>, next: (node: T) => T[]): T[][] {
  const cycles: T[][] = [];
  const state = new Map<T, "open" | "done">();
  const reported = new Set<T>();
  for (const start of nodes) {
    const trail: { node: T; pending: T[] }[] = [];
    const enter = (node: T): void => {
      state.set(node, "open");
      trail.push({ node, pending: next(node) });
    };
    if (!state.has(start)) enter(start);
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      const neighbour = top.pending.pop();
      if (neighbour === undefined) {
        state.set(top.node, "done");
        trail.pop();
      } else if (!state.has(neighbour)) {
        enter(neighbour);
      } else if (state.get(neighbour) === "open") {
        const cycle = trail.slice(trail.findLastIndex(({ node }) => node === neighbour)).map(({ node }) => node);
        if (!cycle.some((node) => reported.has(node))) cycles.push(cycle);
        for (const node of cycle) reported.add(node);
      }
    }
  }
  return cycles;
}
