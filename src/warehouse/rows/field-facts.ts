import { type Data, pickPresent } from "../../base/data.js";

const FIELD_KEYS = [
  "name",
  "description",
  "base_type",
  "database_type",
  "effective_type",
  "semantic_type",
  "coercion_strategy",
  "nfc_path",
];

/** What the metadata endpoint says of a field, apart from its links. */
export function fieldFacts(field: Data): Data {
  return pickPresent(field.effective_type === field.base_type ? { ...field, effective_type: null } : field, FIELD_KEYS);
}
