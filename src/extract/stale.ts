import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { MbtreeError } from "../base/errors.js";
import type { Key } from "../base/keys.js";
import { count } from "../base/text.js";
import { keyOfDocument, pathFitsKey, readTreePath } from "../warehouse/layout.js";
import type { Catalog } from "../warehouse/rows/catalog.js";
import type { Rows } from "../warehouse/rows/sections.js";
import { tryYaml } from "../yaml/read.js";

/**
 * Whether the input is complete for this key's database, so that what it lacks is gone. If any of its databases is
 * partial, as in a Remote Sync tree, only those that it fully describes count.
 */
export function isCompleteFor({ partial = [] }: Rows, { databases }: Catalog, [database]: Key): boolean {
  return (
    partial.length === 0 || [...databases.values()].some(({ name }) => name === database && !partial.includes(name))
  );
}

/** Finds the files of a tree that the input no longer accounts for. */
export class StaleFiles {
  readonly paths: string[] = [];

  constructor(
    private readonly root: string,
    private readonly selects: (key: Key) => boolean,
  ) {}

  /**
   * Refuses to prune by an input without usable rows, which is more likely a failed download than an empty warehouse.
   */
  refuseToPrune(noun: string): void {
    if (this.paths.length > 0) {
      const loss = `${count(this.paths.length, "file")} of ${this.root} would count as stale`;
      throw new MbtreeError(
        `The input has no ${noun} that can be placed, so ${loss}. Nothing was changed: download it again.`,
      );
    }
  }

  /** Considers the files in a table's folder that have these stems. */
  considerValues(folder: string, stems: Set<string>, isLive?: (key: Key) => boolean): void {
    for (const stem of stems) {
      const path = `${folder}/${stem}.yaml`;
      if (lstatSync(join(this.root, path)).isFile()) this.consider(path, isLive);
    }
  }

  /** Counts a file as stale only if its content is of this format, fits its path, and passes the filters. */
  consider(path: string, isLive: (key: Key) => boolean = () => false): void {
    const place = readTreePath(path);
    const key = place && keyOfDocument(place.role, tryYaml(readFileSync(join(this.root, path))));
    if (key && pathFitsKey(place, key) && this.selects(key) && !isLive(key)) this.paths.push(path);
  }
}
