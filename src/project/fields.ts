import { ensure } from "../base/data.js";
import { type Key, tableText } from "../base/keys.js";
import { fieldText, type Warehouse } from "../warehouse/warehouse.js";
import { type FieldDetails, type FromContent, readTable } from "./tables.js";

export type FieldReader = (field: Key) => FieldDetails | undefined;

/** Looks up what a source says of a field. A table's files are read once, when one of its fields is first asked for. */
export function fieldReader(warehouse: Warehouse, content: FromContent, withValues: boolean): FieldReader {
  const tables = new Map<string, Map<string, FieldDetails>>();
  const read = (field: Key): Map<string, FieldDetails> => {
    const table = warehouse.table(field);
    const fields = table ? readTable(table, withValues, content).fields : [];
    // Only the fields with values are wanted then, and the others would fill the memory.
    const wanted = withValues ? fields.filter(({ sampled }) => sampled) : fields;
    return new Map(wanted.map((details) => [fieldText(details.key), details]));
  };
  return (field) => ensure(tables, tableText(field), () => read(field)).get(fieldText(field));
}
