import { asList, type Data, type Path } from "../../base/data.js";
import { dotted, isKey, type Key, keyText } from "../../base/keys.js";
import { nearest } from "../../base/suggest.js";
import { shorten, someOf } from "../../base/text.js";
import type { Entity } from "../../content/entity.js";
import type { Summary } from "../../content/outline.js";
import { withoutUrlSecrets } from "../../content/secrets.js";
import { filtersOf, tilesOf } from "../../content/views.js";
import { fieldReader } from "../../project/fields.js";
import type { Project } from "../../project/project.js";
import type { SampledValues } from "../../project/tables.js";
import type { Column } from "../../query/columns.js";
import { canonicalClause } from "../../query/mbql/canonical.js";
import { slotsOf } from "../../query/mbql/clauses.js";
import { comparisonsOf, fieldFiltersOf } from "../../query/mbql/comparisons.js";
import { type Clause, type Located, readClause } from "../../query/mbql/read.js";
import { defineRules } from "../rule.js";

/** Values that a filter looks for, and where. */
export interface Lookup {
  /** The filter in words. */
  filter: string;
  values: Located<unknown>[];
  isNegated: boolean;
  /** Where the entity names the columns, or wires the filter to them. */
  places: Path[];
  /** The field of a field filter. */
  field?: Key;
}

type Listed = SampledValues["values"];

const EQUALITY_FILTER = /^(?:(?:string|number)\/!?=|category|id|text|number|location\/.*)$/;
/** By default, these compare text without regard to case. */
const CASELESS_ENGINES = ["mysql", "mariadb", "sqlserver"];

function defaultOf(filter: Data, type: unknown, at: Path): Pick<Lookup, "values" | "isNegated"> {
  const path = [...at, "default"];
  const given = EQUALITY_FILTER.test(`${type}`) ? (filter.default ?? []) : [];
  const values = Array.isArray(given)
    ? given.map((value, index) => ({ value, path: [...path, index] }))
    : [{ value: given, path }];
  return { values, isNegated: `${type}`.endsWith("!=") };
}

function fieldOfTag(tag: Data | undefined): Key | undefined {
  const [field] = readClause(asList(tag?.dimension)).args;
  return isKey(field) ? field : undefined;
}

function canBeListed(value: unknown): value is string | number {
  return typeof value === "number" || (typeof value === "string" && value !== "");
}

function lookupsOf(entity: Entity): Lookup[] {
  const tiles = tilesOf(entity);
  const targetsOf = (id: unknown): Path[] =>
    tiles.flatMap(({ mappings, path }) =>
      mappings.flatMap(({ parameter_id }, index) =>
        parameter_id === id ? [[...path, "parameter_mappings", index, "target"]] : [],
      ),
    );
  return [
    ...comparisonsOf(entity).map(({ column, ...rest }) => ({ filter: "A filter", places: [column], ...rest })),
    ...fieldFiltersOf(entity).map(({ name, tag, path }) => ({
      filter: `The default of the field filter {{${name}}}`,
      ...defaultOf(tag, tag["widget-type"], path),
      places: [],
      field: fieldOfTag(tag),
    })),
    ...filtersOf(entity).map((filter, index) => ({
      filter: `The default of the filter "${filter.name}"`,
      ...defaultOf(filter, filter.type, ["parameters", index]),
      places: targetsOf(filter.id),
    })),
  ].filter(({ values }) => values.some(({ value }) => canBeListed(value)));
}

/** Whether a column has its field's values as they are stored. SQL and grouping into ranges may change them. */
function isUnchanged({ isFromSql, bucket, inputs }: Column): boolean {
  return !isFromSql && bucket === undefined && inputs.every(isUnchanged);
}

/** The field at each place where an entity names a column, or wires a filter to a column or to a field filter. */
function fieldsByPlace({ contents, peekedNeeds }: Project, subject: Summary): Map<string, Key | undefined> {
  const fields = new Map<string, Key | undefined>();
  for (const { path = [], column, kind, id, of, isInQuery } of peekedNeeds().of(subject)) {
    const card = kind === "variable" ? contents.outline.get(of) : undefined;
    const tag = card && contents.queries.get(card)?.native[0]?.tags.get(`${id}`);
    const place = isInQuery ? path : path.slice(0, path.indexOf("target") + 1);
    const field = column && isUnchanged(column) ? column.field : fieldOfTag(tag);
    // If a foreign key leads to the column, it is listed after the column at the same place. Keep the column.
    const text = place.join("/");
    if (!fields.has(text)) fields.set(text, field);
  }
  return fields;
}

function isListed(wanted: string | number, listed: Listed, ignoresCase: boolean): boolean {
  // A CHAR column pads its values with spaces.
  const fold = (text: unknown): string => (ignoresCase ? `${text}`.toLowerCase() : `${text}`);
  return listed.some(({ value }) =>
    typeof value === "number" ? value === Number(wanted) : fold(value).trimEnd() === fold(wanted) || value === wanted,
  );
}

function quoted(value: unknown): string {
  return typeof value === "string" ? `"${shorten(withoutUrlSecrets(value), 60)}"` : `${value}`;
}

function hint(wanted: string, listed: Listed): string {
  const say = ({ value, label }: Listed[number]): string => `${quoted(value)}${label ? ` (${quoted(label)})` : ""}`;
  const known = listed.filter(({ value }) => value !== null);
  const textsOf = ({ value, label }: Listed[number]): string[] =>
    [value, label].filter((text) => typeof text === "string");
  const texts = known.flatMap(textsOf);
  const text = texts.includes(wanted) ? wanted : nearest(wanted, texts);
  const meant = text === undefined ? undefined : known.find((item) => textsOf(item).includes(text));
  return meant ? `Did you mean ${say(meant)}?` : `It has ${someOf(known.map(say), 5)}.`;
}

/** Whether `between` has its larger number or its later day first. Grouping by a unit may make two days equal. */
function isReversed({ operator, args: [column, low, high] }: Clause): boolean {
  if (operator !== "between") return false;
  if (typeof low === "number" && typeof high === "number") return low > high;
  const unit = readClause(asList(column)).options["temporal-unit"] ?? "day";
  return unit === "day" && [low, high].every((end) => /^\d{4}-\d\d-\d\d$/.test(`${end}`)) && `${low}` > `${high}`;
}

export default defineRules({
  rules: {
    "unlisted-value": {
      severity: "warning",
      category: "advice",
      summary: "A filter or a default has a value that its column does not have",
      reason:
        "Metabase keeps a list of the values of some columns. Here the list is complete and the filter's value is not in it, so no row has that value today. A common cause is a label, such as `Shipped`, where the column stores a code. A `between` filter that has its higher bound first matches no row either. Sensitive columns are not checked",
      fix: "Use a value from the column's list, or extract the field values again if the data has changed. In a `between` filter, put the lower bound first",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { clause, value, path } of entity.data.archived ? [] : slotsOf(entity)) {
      if (!clause || !isReversed(clause)) continue;
      const message = `No row can match "between", because its bounds are the wrong way round. Put the lower one first.`;
      yield { path, message, category: "broken", about: JSON.stringify(canonicalClause(value)) };
    }
  },
  keep(entity) {
    const lookups = entity.data.archived ? [] : lookupsOf(entity);
    return lookups.length > 0 ? lookups : undefined;
  },
  eachEntity(project, { kept }) {
    const { around, outline } = project;
    const mayHaveValues =
      around.metadata || around.against || outline.summaries.some(({ model }) => model.name === "FieldValues");
    if (kept.size === 0 || !mayHaveValues) return undefined;
    const warehouse = project.warehouse();
    const fieldAt = fieldReader(warehouse, project.contents, true);
    const completeList = (field: Key | undefined): { field: Key; listed: Listed; ignoresCase: boolean }[] => {
      const { sampled, row } = (field && fieldAt(field)) ?? {};
      // Dates and truth values can be written in many ways, and a coerced column is not compared as it is stored.
      const isPlain = !row?.coercion_strategy && !/Date|Time|Boolean|UUID/.test(`${row?.base_type}`);
      if (!field || !sampled || sampled.hasMore || !isPlain || sampled.values.every(({ value }) => value === null)) {
        return [];
      }
      const ignoresCase = CASELESS_ENGINES.includes(`${warehouse.databases.get(`${field[0]}`)?.engine}`);
      return [{ field, listed: sampled.values, ignoresCase }];
    };
    return function* (subject) {
      const lookups = kept.get(subject);
      if (!lookups) return;
      const fields = fieldsByPlace(project, subject);
      for (const { filter, values, isNegated, places, field: filterField } of lookups) {
        const lists = [filterField, ...places.map((place) => fields.get(place.join("/")))].flatMap(completeList);
        if (!lists[0]) continue;
        const { field, listed } = lists[0];
        for (const { value, path } of values) {
          if (!canBeListed(value)) continue;
          // A filter such as `quantity != 0` guards against future values. It is checked only if the column has labels,
          // since its numbers are then a fixed set of codes.
          if (isNegated && typeof value === "number" && !listed.some(({ label }) => label)) continue;
          if (lists.some((list) => isListed(value, list.listed, list.ignoresCase))) continue;
          const message = `${filter} has the value ${quoted(value)}, which is not among the values of ${dotted(field.slice(2))}. ${hint(`${value}`, listed)}`;
          yield { subject, path, message, about: `${keyText(field)} ${quoted(value)}` };
        }
      }
    };
  },
});
