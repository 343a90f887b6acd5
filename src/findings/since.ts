import { ensure, lazy } from "../base/data.js";
import { reachable } from "../base/graph.js";
import {
  databaseOf,
  dotted,
  type FieldKey,
  foldedTable,
  isFieldKey,
  isTableKey,
  type Key,
  tableOf,
} from "../base/keys.js";
import { type Identity, keyIdentity } from "../content/identity.js";
import { modelNamed } from "../content/models.js";
import type { Summary } from "../content/outline.js";
import { modelOfKey } from "../content/references/targets.js";
import { ColumnTracer } from "../project/columns.js";
import type { Project } from "../project/project.js";
import { kindOf } from "../query/types.js";
import type { FieldFacts, Warehouse } from "../warehouse/warehouse.js";

/** A database, table or field that was there, and no longer is. */
export interface Dropped {
  key: Key;
  how: "removed" | "inactive" | "no longer written";
}

/**
 * The database, table or field in `key` that was removed, outermost first. A part that `after` simply does not cover is
 * not counted as removed.
 */
function removedPart(key: Key, before: Warehouse, after: Warehouse): Key | undefined {
  const database = databaseOf(key);
  const [was, is] = [before, after].map(({ databases }) => databases.get(database[0]));
  // The database's file was deleted, although the files of its tables may remain.
  if (was?.engine && is && !is.engine && after.coverage === "all") return database;
  const part = [database, tableOf(key), key].find((start) => after.find(start) !== "found");
  if (!part || before.find(part) !== "found") return undefined;
  if (isFieldKey(part)) return after.coverageOf(tableOf(part)) === "none" ? undefined : part;
  const [then, now] = (isTableKey(part) ? [was, is] : [before, after]).map((list) => list?.coverage);
  // A source that lists only some tables, as dbt does, lists the same ones each time.
  return now === "all" || (now === "some" && then === "some") ? part : undefined;
}

/**
 * Compares a project with its earlier state. This finds more than one state can: even a source that lists only some
 * tables shows that a table was dropped, if it listed that table before.
 */
export class Since {
  constructor(
    readonly earlier: Project,
    private readonly now: Project,
  ) {}

  /** Whether the entity is new, or its file has other bytes. */
  isEdited(summary: Summary): boolean {
    return this.earlier.outline.get(summary.identity) !== summary;
  }

  /** Whether the entity or anything that it is built on was edited, or the warehouse may have changed. */
  mayReadOtherColumns(summary: Summary): boolean {
    return this.mayHaveWarehouseChanges() || this.affected().has(summary.identity);
  }

  private readonly affected = lazy(() => {
    const { summaries } = this.now.outline;
    const users = new Map<Identity, Identity[]>();
    for (const { identity, links } of summaries) {
      for (const { target, model } of links) {
        if (model === "Card" || model === "NativeQuerySnippet" || model === "Measure") {
          ensure(users, target, () => []).push(identity);
        }
      }
    }
    const edited = summaries.filter((summary) => this.isEdited(summary)).map(({ identity }) => identity);
    return reachable(edited, (identity) => users.get(identity) ?? []);
  });

  /** The tables that a transform wrote, and none writes now. */
  readonly unwritten = lazy(() => {
    const written = new Set(this.now.outputs().map(foldedTable));
    const lost = this.earlier.outputs().filter((key) => !written.has(foldedTable(key)));
    return new Map(lost.map((key) => [foldedTable(key), key]));
  });

  /** If this is false, nothing has been dropped or retyped, and rules can skip looking for that. */
  readonly mayHaveWarehouseChanges = lazy(() => {
    const { earlier, now } = this;
    const isLost = (summary: Summary): boolean =>
      summary.model.identifiedBy === "key" && now.outline.get(summary.identity) !== summary;
    return (
      earlier.around.metadata !== now.around.metadata ||
      this.unwritten().size > 0 ||
      earlier.outline.summaries.some(isLost)
    );
  });

  /** Traces the current queries against the earlier warehouse, in which the dropped names still resolve. */
  readonly withEarlierWarehouse = lazy(() => new ColumnTracer(this.now.contents, this.earlier.warehouse()));

  dropped(key: Key): Dropped | undefined {
    const { earlier, now } = this;
    if (!this.mayHaveWarehouseChanges() || now.around.against?.warehouse.find(key) === "found") return undefined;
    const unwritten = this.unwritten().get(foldedTable(key));
    if (unwritten) return { key: unwritten, how: "no longer written" };
    const inactive = [tableOf(key), key].find((part) => {
      const identity = keyIdentity(part);
      return now.contents.inactive.has(identity) && !earlier.contents.inactive.has(identity);
    });
    if (inactive && earlier.outline.get(keyIdentity(inactive))) return { key: inactive, how: "inactive" };
    const removed = this.removed(key);
    return removed && !now.known().isCreated(removed) ? { key: removed, how: "removed" } : undefined;
  }

  /** The outermost part of a key that the metadata or the data model has lost. */
  removed(key: Key): Key | undefined {
    return this.warehouses()
      .map(([before, after]) => removedPart(key, before, after))
      .find(Boolean);
  }

  /** What is said of a field then and now, by each source that has it in both states. */
  versionsOf(field: FieldKey): [before: FieldFacts, after: FieldFacts][] {
    return this.warehouses().flatMap((pair) => {
      const [before, after] = pair.map((warehouse) => warehouse.table(field)?.factsOf(field));
      // Sources of two kinds, such as dbt and Metabase, have other names for one type.
      return before && after && pair[0].coverage === pair[1].coverage ? [[before, after]] : [];
    });
  }

  /** Whether a field went from text to a number, say. From one kind of number to another does not count. */
  hasChangedKind(field: FieldKey): boolean {
    return this.versionsOf(field).some((versions) => {
      const [before, after] = versions.map(({ effectiveType }) => kindOf(effectiveType));
      return before !== after && before !== undefined && after !== undefined;
    });
  }

  private warehouses(): [before: Warehouse, after: Warehouse][] {
    const { earlier, now } = this;
    const before = earlier.around.metadata;
    const after = now.around.metadata;
    const dataModels: [Warehouse, Warehouse] = [earlier.contents.dataModel, now.contents.dataModel];
    return before && after ? [[before, after], dataModels] : [dataModels];
  }
}

export function describeDropped({ key, how }: Dropped): string {
  const fate = how === "no longer written" ? "no transform writes any more" : "the warehouse no longer has";
  return `the ${modelNamed(modelOfKey(key)).noun} ${dotted(key.length > 1 ? key.slice(2) : key)}, which ${fate}`;
}
