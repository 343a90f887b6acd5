import picomatch from "picomatch";
import type { PackedContent, PackingOptions } from "../archive/pack.js";
import { liveEntities, requireUnused } from "../content/removal-checks.js";
import { examine } from "../findings/examine.js";
import type { LevelOptions } from "../findings/levels.js";
import { resultOf, type ValidateResult } from "../findings/result.js";
import { onlyRules, type RuleSettings } from "../findings/rules/index.js";
import type { Inventory } from "../project/known.js";
import { openWarehouse } from "../project/open-tree.js";
import type { Warehouse } from "../warehouse/warehouse.js";

type CheckOptions = PackingOptions & LevelOptions & { validate?: boolean };

/** The user's rule levels. An override still applies to a file after `--map` has changed the file's path. */
function levelsFor({ edited = new Map() }: PackedContent, { rules, overrides, validate }: CheckOptions): LevelOptions {
  // A dry run reports what is missing on the target even with validation turned off.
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

/**
 * Local metadata, but only for the databases whose tables the target does not list. For any other database it could
 * hide a table that the target lacks.
 */
async function metadataFor(against: Inventory | undefined, options: CheckOptions): Promise<Warehouse | undefined> {
  // With a map, the metadata has the old names.
  if (options.map !== undefined) return undefined;
  if (!against) return openWarehouse(options.metadata, options);
  const unlisted = [...against.warehouse.databases].filter(([, { tables }]) => tables.size === 0).map(([name]) => name);
  const metadata = unlisted.length > 0 ? await openWarehouse(options.metadata, options) : undefined;
  for (const name of metadata?.databases.keys() ?? []) if (!unlisted.includes(name)) metadata?.databases.delete(name);
  return metadata?.databases.size ? metadata : undefined;
}

/** Refuses to archive something that is still used by content that only the target has. */
function requireUnusedOnTarget({ newlyArchived, outline }: PackedContent, target: Inventory): void {
  // An entity that cannot be archived stays on the target after its removal. It does not count as a user, or it would
  // block every later import.
  const users = liveEntities(target.outline).filter(
    ({ identity, model }) => !outline.get(identity) && "archived" in model.defaults,
  );
  const live = newlyArchived.filter(({ identity }) => target.outline.get(identity)?.archived === false);
  requireUnused(live, users, "on the target", "Change or archive what uses it there, or leave out --prune.");
}

/** Validates the files against the target. A real import does this too, since a failure halfway is not undone. */
export async function checkBeforeImport(
  content: PackedContent,
  against: Inventory | undefined,
  options: CheckOptions,
): Promise<ValidateResult> {
  if (against && options.validate !== false) requireUnusedOnTarget(content, against);
  const tree = { kind: "content", source: content.tree } as const;
  const state = { tree, against, metadata: await metadataFor(against, options) };
  const levels = levelsFor(content, options);
  const examination = await examine(state, undefined, { ...levels, onProgress: options.onProgress });
  return resultOf(examination, { takesMetadata: options.map === undefined });
}
