import { mapInParallel } from "../../base/threads.js";
import { IdMap } from "./id-map.js";
import { RENDER, type StyledRun } from "./render.js";
import type { Section, YamlStyle } from "./rows.js";
import type { Rows } from "./sections.js";
import { Spill } from "./spill.js";

/** What `referenced` has for a field that has not been found yet. */
export const WANTED = 1;

/** Every row of the input, read and checked before anything is written. */
export class RowStore {
  readonly databases = new Spill();
  readonly tables = new Spill();
  readonly fields = new Spill();
  readonly field_values = new Spill();
  readonly sections = new Set<Section>();
  /**
   * The ids of the fields that rows refer to. `FieldIndex` replaces `WANTED` with the position where it stores each
   * field.
   */
  readonly referenced = new IdMap();

  async load({ runs, sections }: Rows, style: YamlStyle): Promise<void> {
    async function* styled(): AsyncGenerator<StyledRun> {
      for await (const run of runs) yield { ...run, style };
    }
    for await (const rendered of mapInParallel(styled(), RENDER)) {
      this[rendered.section].add(rendered);
      for (const id of rendered.references) this.referenced.set(id, WANTED);
    }
    for (const section of sections) this.sections.add(section);
  }

  static async use<T>(job: (store: RowStore) => Promise<T>): Promise<T> {
    const store = new RowStore();
    try {
      return await job(store);
    } finally {
      for (const spill of [store.databases, store.tables, store.fields, store.field_values]) spill.close();
    }
  }
}
