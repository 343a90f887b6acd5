import picomatch from "picomatch";
import type { PackingOptions, Shipment } from "../archive/pack.js";
import { liveEntities, requireUnused } from "../content/removal-checks.js";
import { examine } from "../findings/examine.js";
import type { LevelOptions } from "../findings/levels.js";
import { resultOf, type ValidateResult } from "../findings/result.js";
import { onlyRules, type RuleSettings } from "../findings/rules/index.js";
import type { Inventory } from "../project/known.js";
import { openWarehouse } from "../project/open-tree.js";
import type { Warehouse } from "../warehouse/warehouse.js";

type CheckOptions = PackingOptions & LevelOptions & { validate?: boolean };

/** The user's levels. An override that covers a file still does after the map has moved it. */
function levelsFor({ edited = new Map() }: Shipment, { rules, overrides, validate }: CheckOptions): LevelOptions {
  // A plan says what is missing on the target even when nothing else is checked.
  const skipped: RuleSettings = validate === false ? onlyRules(({ id }) => id === "missing-reference") : {};
  const moved = (globs: string[]): string[] => {
    const matches = picomatch(globs, { dot: true });
    return [...edited]
      .filter(([from, to]) => from !== to && matches(from))
      .map(([, to]) => to.replace(/[^\w/]/g, "\\$&"));
  };
  return {
    rules: { ...rules, ...skipped },
    overrides: overrides?.map((override) => ({
      files: [...override.files, ...moved(override.files)],
      rules: { ...override.rules, ...skipped },
    })),
  };
}

/** The metadata of the databases whose tables the target does not list. It must never hide what the target lacks. */
async function metadataFor(against: Inventory | undefined, options: CheckOptions): Promise<Warehouse | undefined> {
  // With a map, the metadata has the old names.
  if (options.map !== undefined) return undefined;
  if (!against) return openWarehouse(options.metadata, options);
  const unlisted = [...against.warehouse.databases].filter(([, { tables }]) => tables.size === 0).map(([name]) => name);
  const metadata = unlisted.length > 0 ? await openWarehouse(options.metadata, options) : undefined;
  for (const name of metadata?.databases.keys() ?? []) if (!unlisted.includes(name)) metadata?.databases.delete(name);
  return metadata?.databases.size ? metadata : undefined;
}

/** Content that only the target has may still need what the source no longer does. */
function requireUnusedOnTarget({ newlyArchived, outline }: Shipment, target: Inventory): void {
  // What Metabase cannot archive stays on the target after its removal, and must not block every later release.
  const users = liveEntities(target.outline).filter(
    ({ identity, model }) => !outline.get(identity) && "archived" in model.defaults,
  );
  const live = newlyArchived.filter(({ identity }) => target.outline.get(identity)?.archived === false);
  requireUnused(live, users, "on the target", "Change or archive what uses it there, or leave out --prune.");
}

/** A real import looks at the target as its dry run does, since a failure halfway is not undone. */
export async function checkShipment(
  shipment: Shipment,
  against: Inventory | undefined,
  options: CheckOptions,
): Promise<ValidateResult> {
  if (against && options.validate !== false) requireUnusedOnTarget(shipment, against);
  const tree = { kind: "content", source: shipment.tree } as const;
  const state = { tree, against, metadata: await metadataFor(against, options) };
  const levels = levelsFor(shipment, options);
  const examination = await examine(state, undefined, { ...levels, onProgress: options.onProgress });
  return resultOf(examination, { takesMetadata: options.map === undefined });
}
