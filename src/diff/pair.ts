import { detach } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { indexIn } from "../base/sorted.js";
import { forEachFile, type Source } from "../files/source.js";

export type Sides<T> = [before: T, after: T];

/** How one kind of tree is compared. */
export interface Comparison<Document extends { identity: string }> {
  includes(path: string): boolean;
  /** Sees every file once, identical or not, before anything is compared. */
  notice?(side: 0 | 1, path: string, bytes: Buffer): void;
  /** Whether a document may differ although its file does not, as when it has side files. */
  hasMore?(path: string): boolean;
  /** A quick test that two files with different bytes mean the same. False if it cannot tell. */
  isSame?(before: Buffer, after: Buffer): boolean;
  read(side: 0 | 1, path: string): Document | undefined;
  /** Either may be missing, not both. */
  compare(before: Document | undefined, after: Document | undefined): void;
}

/** Hands over the documents of two trees that differ, paired by identity. Identical files are never parsed. */
export async function pairUp<Document extends { identity: string }>(
  sources: Sides<Source>,
  comparison: Comparison<Document>,
  options: ProgressOptions,
): Promise<void> {
  const has = (side: 0 | 1, path: string): boolean => indexIn(sources[side].paths, path) >= 0;
  const paths = [...sources[0].paths, ...sources[1].paths.filter((path) => !has(0, path))].filter(comparison.includes);
  const differing: string[] = [];
  await forEachFile(paths, "Comparing", options, (path) => {
    const [before, after] = ([0, 1] as const).map((side) => (has(side, path) ? sources[side].read(path) : undefined));
    if (before) comparison.notice?.(0, path, before);
    if (after) comparison.notice?.(1, path, after);
    const isSame = before && after && (after.equals(before) || comparison.isSame?.(before, after));
    if (!isSame || comparison.hasMore?.(path)) differing.push(path);
  });

  const moved = new Map<string, Sides<string | undefined>>();
  await forEachFile(differing, "Reading changes", options, (path) => {
    const documents = ([0, 1] as const).map((side) => (has(side, path) ? comparison.read(side, path) : undefined));
    const [before, after] = documents;
    if (before && before.identity === after?.identity) {
      comparison.compare(before, after);
    } else {
      for (const [side, document] of documents.entries()) {
        if (document) {
          moved.set(
            detach(document.identity),
            (moved.get(document.identity) ?? [undefined, undefined]).with(side, path) as Sides<string>,
          );
        }
      }
    }
  });
  await forEachFile([...moved.values()], "Reading changes", options, ([before, after]) => {
    comparison.compare(
      before === undefined ? undefined : comparison.read(0, before),
      after === undefined ? undefined : comparison.read(1, after),
    );
  });
}
