import { UsageError } from "../base/errors.js";
import { dotted, type Key, keyText, tableText } from "../base/keys.js";
import { didYouMean } from "../base/suggest.js";
import { someOf } from "../base/text.js";
import { keysOf } from "../content/identity.js";
import { describe, type Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import type { Warehouse } from "../warehouse/warehouse.js";
import type { Mapping } from "./mapping.js";

function linkedKeys({ links }: Summary, accepts: (role: string) => boolean): Key[] {
  return keysOf(links.filter(({ role }) => accepts(role)).map(({ target }) => target));
}

/** Refuses a mapping that would make content name something the metadata lacks. */
export function requireTargets(
  project: Project,
  mapping: Mapping,
  scope: Summary[],
  metadata: Warehouse,
  byName: Map<Summary, Key[]>,
): void {
  const written = new Set(project.outputs().map((key) => keyText(mapping.apply(key))));
  const inScope = new Set(scope);
  const problems = new Map<string, string>();
  for (const summary of new Set([...scope.filter(({ model }) => model.identifiedBy !== "key"), ...byName.keys()])) {
    const uses = (project.contents.queries.get(summary)?.native ?? []).flatMap(
      (query) => project.columns().analysis(query).uses,
    );
    const inSql = uses
      .filter(({ isCertain }) => isCertain)
      .flatMap(({ keys }) => keys)
      .filter((key) => project.warehouse().find(key) === "found");
    const own = inScope.has(summary) ? [...linkedKeys(summary, (role) => role !== "cache"), ...inSql] : [];
    for (const old of [...own, ...(byName.get(summary) ?? [])]) {
      const key = mapping.apply(old);
      if (key === old || written.has(tableText(key))) continue;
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
  if (problems.size > 0) {
    throw new UsageError(
      `Nothing was changed, because the result would name what the metadata lacks: ${someOf([...problems.values()], 8)}.`,
    );
  }
}

/** A query cannot reach across databases, and a segment, measure or metric fits only its own table. */
export function splitWarnings({ outline }: Project, mapping: Mapping, scope: Set<Summary>, isCopy: boolean): string[] {
  const afterwards = (summary: Summary, key: Key): string => dotted(scope.has(summary) ? mapping.apply(key) : key);
  const places = (summary: Summary, length: number): Key[] =>
    linkedKeys(summary, (role) => role === "use")
      .filter((key) => key.length >= length)
      .map((key) => key.slice(0, length));
  return (isCopy ? [...scope] : outline.summaries).flatMap((user) =>
    [...new Set(outline.targets(user, ({ inQuery }) => inQuery))].flatMap((source) => {
      const lengths = ["segment", "measure", "metric"].includes(source.noun) ? [1, 3] : [1];
      const shared = lengths.flatMap((length) =>
        places(source, length).filter((key) => places(user, length).some((own) => keyText(own) === keyText(key))),
      );
      const split = shared.find((key) => afterwards(user, key) !== afterwards(source, key));
      return split
        ? [
            `The ${describe(user)} would be on ${afterwards(user, split)}, but the ${describe(source)} that it is built on would be on ${afterwards(source, split)}.`,
          ]
        : [];
    }),
  );
}
