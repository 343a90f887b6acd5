import { type FieldKey, isTableKey, type Key, keyText, tableOf } from "../base/keys.js";
import { nearest } from "../base/suggest.js";
import { foldName } from "../base/text.js";
import type { Outline } from "../content/outline.js";
import type { Missing, Warehouse } from "../warehouse/warehouse.js";

const H2_SAMPLE = "Sample Database";

/** What a source holds, for references to be looked up in. */
export interface Inventory {
  outline: Outline;
  warehouse: Warehouse;
}

/** Decides whether a database, table or field exists, from the tree's data model, `--metadata` and `--against`. */
export class KnownData {
  /** The databases in which some name could not be checked, because no source covers it. */
  readonly unchecked = new Set<string>();
  private readonly metadata: Warehouse | undefined;
  private readonly target: Warehouse | undefined;
  private readonly created: Set<string>;

  /** `outputs` are the tables that transforms write. The engine may change the case of their names. */
  constructor(
    private readonly dataModel: Warehouse,
    { metadata, against }: { metadata?: Warehouse; against?: Inventory },
    outputs: Key[],
    /** Whether the transform that writes this field's table may write the field. */
    private readonly mayWrite: (field: FieldKey) => boolean,
  ) {
    this.metadata = metadata;
    this.target = against?.warehouse;
    this.created = new Set(
      outputs.flatMap((table) => [table, table.with(1, "*")]).map((key) => foldName(keyText(key))),
    );
  }

  isCreated(key: Key, inAnySchema = false): boolean {
    return this.created.has(foldName(keyText(tableOf(inAnySchema ? key.with(1, "*") : key))));
  }

  isGone(key: Key): boolean {
    return (
      [this.metadata ?? this.dataModel, this.target].some((warehouse) => typeof warehouse?.find(key) === "object") &&
      !this.isCreated(key)
    );
  }

  /** Whether some source says that it exists, or that it does not. */
  canTell(key: Key): boolean {
    return (
      this.isCreated(key) || [this.metadata, this.dataModel, this.target].some((warehouse) => warehouse?.find(key))
    );
  }

  /**
   * Says which part of a key does not exist. Undefined if the key exists, or if no source can tell. The tree's data
   * model is always trusted for a reference from one of its files (`fromDataModel`). For a reference from content, it
   * is trusted only where `--metadata` does not describe the database or table.
   */
  missing(key: Key, fromDataModel: boolean): Missing | undefined {
    const database = key[0] ?? "";
    const isDescribed =
      this.metadata?.coverage === "some"
        ? this.metadata.table(key)?.coverage === "all"
        : this.metadata?.databases.has(database);
    const trustsDataModel = fromDataModel || !isDescribed;
    const answers = [this.metadata, trustsDataModel ? this.dataModel : undefined, this.target].map((warehouse) =>
      warehouse?.find(key),
    );
    if (answers.includes("found")) return undefined;
    const missing = answers.find((answer) => typeof answer === "object") ?? this.missingDatabase(database);
    const isWrittenByTransform = missing && missing.level > 0 && this.isCreated(key);
    if (isWrittenByTransform && (isTableKey(missing.key) || this.mayWrite(key as FieldKey))) return undefined;
    if (!missing && !this.isCreated(key)) this.unchecked.add(database);
    return missing;
  }

  private missingDatabase(name: string): Missing | undefined {
    const sources = [this.metadata, this.dataModel, this.target];
    const complete = sources.flatMap((warehouse) => warehouse?.completeDatabases ?? []);
    const alternatives = [...new Set([...complete, ...(this.target?.databases.keys() ?? [])])];
    const others = [this.metadata, this.target].filter((warehouse) => warehouse !== undefined);
    if (others.some(({ databases }) => databases.has(name)) || this.dataModel.databases.get(name)?.engine) {
      return undefined;
    }
    // An export leaves out H2 databases. So without another source, only a likely misspelling is reported.
    const isListed =
      this.target?.coverage === "all" || (!this.dataModel.databases.has(name) && nearest(name, alternatives));
    const isCertain = this.metadata?.completeDatabases.length || (isListed && name !== H2_SAMPLE);
    return isCertain ? { key: [name], level: 0, alternatives } : undefined;
  }
}
