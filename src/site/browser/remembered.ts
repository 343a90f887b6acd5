import { useState } from "preact/hooks";

const counts = new Map<string, number>();

/** How much of a list is open. It outlives the page, so that Back finds the list as it was left. */
export function useRememberedCount(list: string, initial: number): [number, (count: number) => void] {
  const key = `${location.hash} ${list}`;
  const [count, setCount] = useState(counts.get(key) ?? initial);
  const remember = (next: number): void => {
    counts.set(key, next);
    setCount(next);
  };
  return [count, remember];
}
