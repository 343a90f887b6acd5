import { asList, type Data, isMap, mapValues, omit } from "../../base/data.js";

// Removes the values that the server generates afresh for every API response, so that exports are repeatable.

const UNSTEADY = [
  ...["lib/uuid", "lib/source-uuid", "lib.convert/converted?", "lib/metadata", "lib/stage-metadata", "source-metadata"],
  ...[
    "ident",
    "model/inner_ident",
    "aggregation-idents",
    "breakout-idents",
    "expression-idents",
    "fingerprint",
    "info",
  ],
];
/** Users choose the keys of these. */
const NAMED = ["expressions", "template-tags"];

function referencedUuids(value: unknown, uuids: Map<unknown, string>): Map<unknown, string> {
  const [operator, , uuid] = asList(value);
  if (operator === "aggregation" && typeof uuid === "string" && !uuids.has(uuid)) {
    uuids.set(uuid, `00000000-0000-4000-8000-${`${uuids.size + 1}`.padStart(12, "0")}`);
  }
  for (const item of isMap(value) ? Object.values(value) : asList(value)) referencedUuids(item, uuids);
  return uuids;
}

/** Cleans a query or its result columns. A uuid that a clause refers to is replaced with a sequential one. */
export function steady(root: unknown): unknown {
  const uuids = referencedUuids(root, new Map());
  const clean = (value: unknown, key = ""): unknown => {
    if (Array.isArray(value)) return value.map((item) => clean(item));
    if (!isMap(value)) return uuids.get(value) ?? value;
    if (NAMED.includes(key)) return mapValues(value, (item) => clean(item));
    const own: Data = mapValues(omit(value, UNSTEADY), clean);
    return uuids.has(value["lib/uuid"]) ? { ...own, "lib/uuid": uuids.get(value["lib/uuid"]) } : own;
  };
  return clean(root);
}
