import type { Source } from "../files/source.js";
import type { WarehouseTable } from "./warehouse.js";

export type Part = "databases" | "tables" | "fields" | "values";

/** An opened source: its files, and what it does and does not tell. */
export interface Tree {
  kind: "content" | "metadata";
  source: Source;
  /** What it says nothing about. A `table_metadata.json` has no sampled values, and may lack a section. */
  silentOn?: Part[];
  /** Set if it lists only some of a database's tables, as dbt does. By the text of their keys. */
  someTables?: Map<string, Pick<WarehouseTable, "coverage" | "builtAs">>;
  /** The reasons why a comparison with this tree may miss a change. */
  unknown?: string[];
  /** Warnings about what was left out when the source was converted to a tree. */
  notes?: string[];
  /** The folder of a metadata tree that lies beside this content. */
  metadataBeside?: string;
}
