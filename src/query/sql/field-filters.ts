import type { FieldTag } from "./expand.js";
import type { Form } from "./form.js";
import type { Row } from "./relation.js";
import type { Binding } from "./scope.js";
import type { Trace } from "./trace.js";

/** Why the column that the server writes in the place of a tag will not be found. */
export type FilterFault = { tag: FieldTag } & (
  | { kind: "aliased"; alias: string }
  | { kind: "absent" | "out-of-reach" | "as-value" }
  | { kind: "stale"; name: string }
);

/** On BigQuery the server writes `dataset.table`.`field`, which also finds a selected row of that name. */
export function rowFor({ field }: FieldTag, inReach: Binding[]): Row | undefined {
  const path = `.${field?.[1]}.${field?.[2]}`;
  return inReach.flatMap(({ relation }) => relation.columns).find(({ name, row }) => row && `.${name}`.endsWith(path))
    ?.row;
}

/** Without an alias, the server writes the field with the name of its table. */
function faultOf(trace: Trace, tag: FieldTag, inReach: Binding[]): FilterFault | undefined {
  if (tag.alias) {
    const missing = trace.missing.find(({ name }) => name.origin?.tag === tag.name);
    return missing && { tag, kind: "stale", name: missing.name.value };
  }
  // A field of another database is another rule's finding.
  if (tag.field?.[0] !== trace.tables.database) return undefined;
  const isTable = (name: string | null | undefined): boolean => name?.toLowerCase() === tag.field?.[2]?.toLowerCase();
  if (inReach.some(({ name }) => isTable(name)) || rowFor(tag, inReach)) return undefined;
  const aliased = inReach.find(({ table }) => table?.keys.some((key) => isTable(key[2])));
  if (aliased) {
    // ClickHouse still knows an aliased table by its name.
    return trace.tables.engine.family === "clickhouse" ? undefined : { tag, kind: "aliased", alias: `${aliased.name}` };
  }
  const isElsewhere = trace.sources.some((source) => typeof source !== "string" && isTable(source[2]));
  return { tag, kind: isElsewhere ? "out-of-reach" : "absent" };
}

/** What stands before a value, as in `country = ` or `country IN (`. A condition may be compared with `true` or `1`. */
const BEFORE_VALUE = /(?<!\b(?:true|false|[01])\s*)(?<=[\w\s")])(?:[<>!]?=|<>?|>|\b(?:i?like|between|in\s*\())\s*$/i;

function isUsedAsValue({ names }: Trace, { isCondition }: FieldTag, start: number): boolean {
  return isCondition && BEFORE_VALUE.test(names.skeleton().slice(Math.max(0, start - 200), start));
}

/** Returns at most one fault for each field filter or time grouping. */
export function filterFaults(forms: Form[]): FilterFault[] {
  const faults = forms.flatMap(({ trace }) =>
    trace.fieldTags.flatMap(({ tag, inReach, start }): FilterFault | [] =>
      isUsedAsValue(trace, tag, start) ? { tag, kind: "as-value" } : (faultOf(trace, tag, inReach) ?? []),
    ),
  );
  return [...new Map(faults.map((fault) => [fault.tag.name, fault])).values()];
}
