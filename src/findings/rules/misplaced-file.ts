import type { Key } from "../../base/keys.js";
import { fieldNames, isFieldKey } from "../../base/keys.js";
import { pathFitsKey, tablesFolder } from "../../warehouse/layout.js";
import { stemOf } from "../../warehouse/names.js";
import { defineRules } from "../rule.js";

function properPath(key: Key): string {
  const database = stemOf(key[0] ?? "", false);
  const table = stemOf(key[2] ?? "", false);
  if (key.length === 1) return `${database}/${database}.yaml`;
  const values = isFieldKey(key) ? `/${stemOf(fieldNames(key), false)}` : "";
  return `${tablesFolder(database, key[1] ? stemOf(key[1], false) : null)}/${table}${values}.yaml`;
}

export default defineRules({
  rules: {
    "misplaced-file": {
      severity: "error",
      category: "refused",
      summary: "A metadata file's path does not match the names in it",
      reason:
        "In a metadata tree, the path of a file is made from the names of its database, schema, table and field. Metabase does not import this tree, but a tool that looks for the file at that path does not find it",
      fix: "Move the file to the path that its names give, or correct the names. Extracting the metadata again also puts each file in its place",
    },
  },
  isFoundation: true,
  *file({ place, key }) {
    if (place && key && !pathFitsKey(place, key)) {
      const message = `By the names in it, this file belongs at ${properPath(key)}. Move it, or correct the names.`;
      yield { message, invalidates: "identity" };
    }
  },
});
