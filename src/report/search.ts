import { dotted } from "../base/keys.js";
import { count, shorten } from "../base/text.js";
import type { Hit, SearchResult } from "../search/search.js";
import { asJson, type Colors } from "./style.js";
import { printable } from "./text.js";

function hitLines({ kind, id, name, collection, archived, uses, description, values }: Hit, colors: Colors): string[] {
  const place = collection.length > 0 ? `in ${collection.join(" / ")}` : "";
  const aside = [place, archived && "archived", uses > 0 && count(uses, "use")].filter(Boolean).join(", ");
  const matching = values
    ?.map(({ value, label }) => shorten(label == null ? `${value}` : `${value} (${label})`, 60))
    .join(", ");
  const title = printable(typeof id === "string" ? `"${name}"` : dotted(id));
  const detail = matching ?? description;
  return [
    `${kind} ${colors.bold(title)}${aside && ` ${colors.dim(printable(`(${aside})`))}`}`,
    ...(detail ? [`  ${printable(detail)}`] : []),
  ];
}

function asText({ results, total, isPartial }: SearchResult, colors: Colors): string {
  if (results.length === 0) return "Nothing found";
  return [
    ...(isPartial ? ["Nothing has all the words. These have some:"] : []),
    ...results.flatMap((hit) => hitLines(hit, colors)),
    ...(total > results.length ? ["", `${total - results.length} more; --limit shows them`] : []),
  ].join("\n");
}

export const SEARCH_FORMATS = { text: asText, json: asJson };
