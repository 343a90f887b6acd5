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

/** Decides whether a database, table or field exists, from all that is known. */
export class KnownData {
  /** The databases about which nothing could be said. */
  readonly unchecked = new Set<string>();
  private readonly metadata: Warehouse | undefined;
  private readonly target: Warehouse | undefined;
  private readonly created: Set<string>;

  /** `outputs` are the tables that transforms write. The engine may change the case of their names. */
  constructor(
    private readonly own: Warehouse,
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
      [this.metadata ?? this.own, this.target].some((warehouse) => typeof warehouse?.find(key) === "object") &&
      !this.isCreated(key)
    );
  }

  /** Whether some source says that it exists, or that it does not. */
  canTell(key: Key): boolean {
    return this.isCreated(key) || [this.metadata, this.own, this.target].some((warehouse) => warehouse?.find(key));
  }

  /** The data model's files vouch for each other; content answers to `--metadata` where there is one. */
  missing(key: Key, fromDataModel: boolean): Missing | undefined {
    const database = key[0] ?? "";
    const isDescribed =
      this.metadata?.coverage === "some"
        ? this.metadata.table(key)?.coverage === "all"
        : this.metadata?.databases.has(database);
    const isOwnTrusted = fromDataModel || !isDescribed;
    const answers = [this.metadata, isOwnTrusted ? this.own : undefined, this.target].map((warehouse) =>
      warehouse?.find(key),
    );
    if (answers.includes("found")) return undefined;
    const missing = answers.find((answer) => typeof answer === "object") ?? this.missingDatabase(database);
    const isToCome = missing && missing.level > 0 && this.isCreated(key);
    if (isToCome && (isTableKey(missing.key) || this.mayWrite(key as FieldKey))) return undefined;
    if (!missing && !this.isCreated(key)) this.unchecked.add(database);
    return missing;
  }

  private missingDatabase(name: string): Missing | undefined {
    const sources = [this.metadata, this.own, this.target];
    const whole = sources.flatMap((warehouse) => warehouse?.completeDatabases ?? []);
    const alternatives = [...new Set([...whole, ...(this.target?.databases.keys() ?? [])])];
    const others = [this.metadata, this.target].filter((warehouse) => warehouse !== undefined);
    if (others.some(({ databases }) => databases.has(name)) || this.own.databases.get(name)?.engine) return undefined;
    // An export leaves out H2 databases, so on its own word only a near miss counts as a mistake.
    const isListed = this.target?.coverage === "all" || (!this.own.databases.has(name) && nearest(name, alternatives));
    const isCertain = this.metadata?.completeDatabases.length || (isListed && name !== H2_SAMPLE);
    return isCertain ? { key: [name], level: 0, alternatives } : undefined;
  }
}
