import type { Data } from "../base/data.js";
import { familyOf, type Kind } from "./types.js";

// Which kinds of dashboard filter can feed which kinds of template tag.

/** The type of a plain variable, or the widget of a field filter. */
export function tagType(tag: Data): string {
  return `${tag.type === "dimension" ? (tag["widget-type"] ?? "none") : tag.type}`;
}

/** The word that a filter's target must start with to reach a tag of this type. */
export function targetKindOf(type: unknown): string | undefined {
  if (type === "dimension") return type;
  return ["text", "number", "date", "boolean"].includes(`${type}`) ? "variable" : undefined;
}

const FAMILIES: Record<string, string> = { text: "string", location: "string" };
const KNOWN = ["string", "number", "date", "boolean", "temporal-unit", "id", "category"];

function partsOf(type: string): { family: string; operator: string | undefined } {
  const [kind = "", operator] = type.split("/");
  // Old location filters name a kind of place where the others have an operator.
  return {
    family: FAMILIES[kind] ?? kind,
    operator: /^(?:city|state|zip_code|country)$/.test(`${operator}`) ? "=" : operator,
  };
}

export function fitsTag(filterType: string, type: string): boolean {
  const filter = partsOf(filterType);
  const tag = partsOf(type);
  const families = [filter.family, tag.family];
  if (!families.every((family) => KNOWN.includes(family))) return true;
  if (families.includes("temporal-unit")) return filter.family === tag.family;
  if (families.includes("id") || families.includes("category")) {
    return [filter, tag].every(({ operator = "=", family }) => operator === "=" || family === "date");
  }
  if (filter.family !== tag.family) return filterType.startsWith("location/") && tag.family === "number";
  const isRange = tag.operator === "between" && /^[<>]=$/.test(`${filter.operator}`);
  return filter.family === "date" || tag.operator === undefined || (filter.operator ?? "=") === tag.operator || isRange;
}

/** The kinds of column that each family of filter works on. Old text filters and place filters were wired to codes too. */
const COLUMNS_OF: Record<string, Kind[]> = {
  date: ["date"],
  "temporal-unit": ["date"],
  number: ["number", "boolean"],
  boolean: ["boolean", "number"],
  string: ["text", "number", "boolean"],
};

/** The kind of column that the filter needs, or undefined if `kind` suits it. */
export function kindNeededBy(filterType: string, kind: Kind): Kind | undefined {
  const { family, operator = "=" } = partsOf(filterType);
  const searchesText = family === "string" && operator !== "=" && operator !== "!=";
  const fitting = searchesText ? (["text"] as Kind[]) : COLUMNS_OF[family];
  return !fitting || fitting.includes(familyOf(kind)) ? undefined : fitting[0];
}
