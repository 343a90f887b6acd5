import { useEffect, useLayoutEffect } from "preact/hooks";

/** Long enough for a page's lists and diagrams to load, and so to give it its height. */
const SETTLING_MS = 500;

/** Starts a new page at its top, and one that Back returns to where it was left. The browser would do so too early. */
export function useScrollMemory(address: string | undefined): void {
  useEffect(() => {
    history.scrollRestoration = "manual";
    const remember = (): void => history.replaceState({ top: scrollY }, "");
    for (const event of ["scrollend", "click"]) addEventListener(event, remember, true);
  }, []);
  useLayoutEffect(() => {
    const top: number = history.state?.top ?? 0;
    scrollTo(0, top);
    if (top === 0) return;
    const growth = new ResizeObserver(() => scrollTo(0, top));
    growth.observe(document.body);
    setTimeout(() => growth.disconnect(), SETTLING_MS);
    return () => growth.disconnect();
  }, [address]);
}
