import { useEffect, useState } from "preact/hooks";
import { columnAddress, ruleAddress } from "../address.js";

export interface Route {
  /** The address of a page. */
  path: string;
  params: URLSearchParams;
  /** The same with its column, if one is chosen. Other parameters only change how that is shown. */
  address: string;
}

export function hrefOf(address: string): string {
  return `#/${address}`;
}

/** Where a rule is described. */
export function ruleHref(rule: string): string {
  return hrefOf(ruleAddress(rule));
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function currentRoute(): Route {
  const [written = "", ...query] = location.hash.replace(/^#\/?/, "").split("?");
  // Browsers and chat programs differ in which characters of a link they escape.
  const path = written.replace(/[^/]+/g, (part) => encodeURIComponent(decoded(part)));
  const params = new URLSearchParams(query.join("?"));
  const column = params.get("column");
  return { path, params, address: column === null ? path : columnAddress(path, column) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}

/** Goes to the same page with one parameter set, or without it. */
export function setParam(name: string, value: string | undefined): void {
  const { path, params } = currentRoute();
  params.delete(name);
  if (value !== undefined) params.set(name, value);
  location.hash = hrefOf(`${params}` ? `${path}?${params}` : path);
}
