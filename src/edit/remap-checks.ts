import { dotted, type Key, keyText } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { someOf } from "../base/text.js";
import { readIdentity } from "../content/entity.js";
import { describe, type Summary } from "../content/outline.js";
import type { Graph } from "../lineage/graph.js";
import type { Warehouse } from "../metadata/warehouse.js";
import type { Mapping } from "./mapping.js";

function keysOf({ links }: Summary, accepts: (role: string) => boolean): Key[] {
  return links
    .filter(({ role }) => accepts(role))
    .map(({ target }) => readIdentity(target).id)
    .filter((id) => typeof id !== "string");
}

/** Refuses a mapping that would make content name something the metadata lacks. */
export function requireTargets(
  { inventory, tracer }: Graph,
  mapping: Mapping,
  scope: Summary[],
  metadata: Warehouse,
): void {
  const written = new Set(
    inventory.outline.summaries
      .flatMap((summary) => keysOf(summary, (role) => role === "output"))
      .map((key) => keyText(mapping.apply(key))),
  );
  const problems = new Map<string, string>();
  for (const summary of scope.filter(({ model }) => model.identifiedBy !== "key")) {
    const uses = (inventory.queries.get(summary)?.native ?? []).flatMap((query) => tracer.analysis(query).uses);
    const inSql = uses
      .filter(({ isCertain }) => isCertain)
      .flatMap(({ keys }) => keys)
      .filter((key) => inventory.warehouse.find(key) === "found");
    for (const old of [...keysOf(summary, (role) => role !== "cache"), ...inSql]) {
      const key = mapping.apply(old);
      if (key === old || written.has(keyText(key.slice(0, 3)))) continue;
      const unknown = { key: key.slice(0, 1), level: 0, alternatives: [...metadata.databases.keys()] };
      const missing = metadata.databases.has(key[0] ?? "") ? metadata.find(key) : unknown;
      if (typeof missing !== "object" || problems.has(keyText(missing.key))) continue;
      const hint = didYouMean(missing.key[missing.level] ?? "", missing.alternatives);
      problems.set(
        keyText(missing.key),
        `${dotted(missing.key)} (used by the ${describe(summary)}.${hint})`.replace(/\.\)$/, ")"),
      );
    }
  }
  if (problems.size > 0)
    throw new UsageError(
      `Nothing was changed, because the result would name what the metadata lacks: ${someOf([...problems.values()], 8)}.`,
    );
}

/** A query cannot reach across databases to the card, segment or measure that it is built on. */
export function splitWarnings(
  { inventory: { outline } }: Graph,
  mapping: Mapping,
  scope: Set<Summary>,
  isCopy: boolean,
): string[] {
  const databaseOf = (summary: Summary): Key | undefined => keysOf(summary, (role) => role === "use")[0]?.slice(0, 1);
  const afterwards = (summary: Summary, key: Key): unknown => (scope.has(summary) ? mapping.apply(key) : key)[0];
  return (isCopy ? [...scope] : outline.summaries).flatMap((user) =>
    [...new Set(outline.targets(user, ({ inQuery }) => inQuery))].flatMap((source) => {
      const [own, other] = [databaseOf(user), databaseOf(source)];
      if (!own || !other || own[0] !== other[0] || afterwards(user, own) === afterwards(source, other)) return [];
      return [
        `The ${describe(user)} would be on ${afterwards(user, own)}, but the ${describe(source)} that it is built on would be on ${afterwards(source, other)}.`,
      ];
    }),
  );
}

/** A card's result columns are known to its users by name, and a name is not a reference that can be rewritten. */
export function columnNameWarnings({ inventory, tracer }: Graph, mapping: Mapping, scope: Summary[]): string[] {
  return scope
    .filter((summary) => inventory.queries.has(summary))
    .flatMap((summary) => {
      const renamed = tracer.namedFields(summary).filter((key) => mapping.apply(key).at(-1) !== key.at(-1));
      return renamed.length === 0
        ? []
        : [
            `The ${describe(summary)} takes the column ${renamed[0]?.at(-1)} from its source by name. Change that name by hand.`,
          ];
    });
}
