import { useEffect, useState } from "preact/hooks";
import { ensure } from "../../base/data.js";
import { pieceOf, piecePath } from "../address.js";
import type { Site, Store, Stores } from "../data.js";

const files = new Map<string, Promise<unknown>>();
const arrived = new Map<string, unknown>();

// Each file of data is a script that calls this.
Object.assign(window, { mbtreeData: (path: string, data: unknown) => arrived.set(path, data) });

function loadFile(path: string): Promise<unknown> {
  const load = (resolve: (data: unknown) => void, reject: (error: Error) => void): void => {
    const script = document.createElement("script");
    const settle = (): void => {
      script.remove();
      if (arrived.has(path)) {
        resolve(arrived.get(path));
      } else {
        files.delete(path);
        reject(new Error(`${path} could not be loaded. Reload the page, or see that the whole folder was copied.`));
      }
    };
    document.head.append(Object.assign(script, { src: path, onload: settle, onerror: settle }));
  };
  return ensure(files, path, () => new Promise(load));
}

export function loadSite(): Promise<Site> {
  return loadFile("data/site.js") as Promise<Site>;
}

export function loadPiece<Name extends Store>(store: Name, piece: number): Promise<[string, Stores[Name]][]> {
  return loadFile(piecePath(store, piece)) as Promise<[string, Stores[Name]][]>;
}

/** All the entries of the piece that holds a key. */
export async function pieceWith<Name extends Store>(store: Name, key: string): Promise<[string, Stores[Name]][]> {
  return loadPiece(store, pieceOf(store, key, (await loadSite()).pieces[store]));
}

export async function lookUp<Name extends Store>(store: Name, key: string): Promise<Stores[Name][]> {
  return (await pieceWith(store, key)).filter(([own]) => own === key).map(([, value]) => value);
}

export interface Loaded<Value> {
  value?: Value;
  error?: string;
  /** Whether `value` is still that of an earlier key, or absent. */
  isLoading: boolean;
}

/** Loads again whenever `key` changes, and keeps the earlier value meanwhile, so that nothing flickers. */
export function useLoaded<Value>(key: string, load: () => Promise<Value>): Loaded<Value> {
  const [state, setState] = useState<{ key?: string; value?: Value; error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    load().then(
      (value) => isWanted && setState({ key, value }),
      (error: Error) => isWanted && setState({ key, error: error.message }),
    );
    return () => {
      isWanted = false;
    };
  }, [key]);
  return { ...state, isLoading: state.key !== key };
}
