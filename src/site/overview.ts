import { asMap, asText, groupBy } from "../base/data.js";
import { isTableKey } from "../base/keys.js";
import { keyIdentity } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import { SETTINGS_FILE } from "../content/tree.js";
import { DIRECT } from "../lineage/flow.js";
import type { Project } from "../project/project.js";
import { tryYaml } from "../yaml/read.js";
import type { Site } from "./data.js";
import { kindAddress } from "./navigation.js";
import { byKindAndName, nounRank, type Refs } from "./refs.js";
import { usersOfTable } from "./table-page.js";

const SHOWN = 8;

/** What the first page says of the content. */
export function overviewOf(project: Project, refs: Refs): Pick<Site, "title" | "counts" | "mostUsed" | "dashboards"> {
  const { source } = project;
  const graph = project.graph();
  const settings = source.paths.includes(SETTINGS_FILE) ? asMap(tryYaml(source.read(SETTINGS_FILE))) : {};
  const byNoun = groupBy(refs.items, ({ noun }) => noun);
  const tables = graph.keys
    .filter(isTableKey)
    .map((key) => ({ ...refs.of(keyIdentity(key)), uses: usersOfTable(project, key).length }));
  const models = (byNoun.get("model") ?? []).map(({ identity }) => ({
    ...refs.of(identity),
    uses: graph.neighbours(identity, "downstream", DIRECT).length,
  }));
  const sizeOf = ({ identity }: Summary): number => graph.neighbours(identity, "upstream", DIRECT).length;
  const largest = (byNoun.get("dashboard") ?? []).toSorted(
    (a, b) => Number(a.archived) - Number(b.archived) || sizeOf(b) - sizeOf(a),
  );
  return {
    title: asText(settings["site-name"]) || "Metabase",
    counts: Array.from(byNoun, ([noun, own]) => ({ noun, count: own.length, address: kindAddress(noun) })).sort(
      (a, b) => nounRank(a.noun) - nounRank(b.noun) || b.count - a.count,
    ),
    mostUsed: [...tables, ...models]
      .filter(({ uses }) => uses > 0)
      .sort((a, b) => b.uses - a.uses || byKindAndName(a, b))
      .slice(0, SHOWN),
    dashboards: largest.slice(0, SHOWN).map(({ identity }) => refs.of(identity)),
  };
}
