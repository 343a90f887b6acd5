import { createHash } from "node:crypto";
import { groupBy } from "../base/data.js";
import { reachable } from "../base/graph.js";
import type { LineageNode, LineageResult } from "../lineage/lineage.js";
import { toMetabaseYaml } from "../yaml/metabase-style.js";

/** dbt renders its YAML as Jinja, so a brace that would open a Jinja tag is written as a Jinja string. */
function literal(text: string): string {
  return text.replace(/\{(?=[{%#])/g, "{{ '{' }}");
}

/** Ends in a hash of the id, so that the name is unique and does not change when another item gets the same title. */
function nameOf({ name, id }: LineageNode): string {
  const slug = name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "");
  return `${slug || "untitled"}_${createHash("sha256").update(`${id}`).digest("hex").slice(0, 6)}`;
}

/**
 * Each dashboard and card that is not archived, as a dbt exposure with the dbt models and sources that it depends on.
 */
export function asExposures({ nodes, edges }: LineageResult): string {
  const uses = groupBy(
    edges.filter(({ kind }) => kind !== "links"),
    ({ from }) => from,
  );
  const exposures = nodes.flatMap((node, index) => {
    const { model, noun, name, id, collection, creator, archived, file } = node;
    if ((model !== "Dashboard" && model !== "Card") || archived || !file) return [];
    const upstream = reachable([index], (from) => uses.get(from)?.map(({ to }) => to) ?? []);
    return {
      name: nameOf(node),
      label: literal(name),
      type: model === "Dashboard" ? "dashboard" : "analysis",
      description: literal(`Metabase ${noun} ${id}${collection.length > 0 ? `, in ${collection.join(" / ")}` : ""}`),
      owner: creator ? { email: literal(creator) } : { name: "Metabase" },
      depends_on: [...upstream].flatMap((used) => nodes[used]?.dbt ?? []).sort(),
    };
  });
  return toMetabaseYaml({ version: 2, exposures }).trimEnd();
}
