import { asList, asMap, asText, type Data, groupBy, isMap, mapsIn, mapValues, omit } from "../base/data.js";
import { dotted, fieldNames, isKey } from "../base/keys.js";
import { type Entity, listKey, nounOf } from "../content/entity.js";
import { keyOfMeta } from "../content/references/targets.js";
import { tabOf } from "../content/views.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { fingerprint, Keyed } from "./compare.js";
import { canonicalQuery, canonicalTags } from "./query.js";

// Takes out of an entity everything that can differ without anyone having changed it.

export const VOLATILE = [
  ...["metabase_version", "card_schema", "created_at", "updated_at", "last_used_at", "last_viewed_at", "view_count"],
  ...["fingerprint", "fingerprint_version", "last_analyzed", "hash_key", "dbms_version", "initial_sync_status"],
  ...["archive_operation_id", "archived_directly", "initially_published_at", "estimated_row_count"],
];

/** What people can edit about a model's columns. */
export const COLUMN_EDITS = [
  "display_name",
  "description",
  "semantic_type",
  "visibility_type",
  "fk_target_field_id",
  "settings",
  "id",
];

function isEmpty(value: unknown): boolean {
  if (value instanceof Keyed) return value.items.size === 0;
  return (
    value === null || value === undefined || ((Array.isArray(value) || isMap(value)) && Object.keys(value).length === 0)
  );
}

/** Absent, null and empty are one thing, at any depth. */
export function withoutBlanks<T>(value: T): T {
  if (value instanceof Keyed) for (const [key, item] of value.items) value.items.set(key, withoutBlanks(item));
  if (Array.isArray(value)) return value.map(withoutBlanks) as T;
  if (!isMap(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, withoutBlanks(item)]);
  return Object.fromEntries(entries.filter(([, item]) => !isEmpty(item))) as T;
}

/** Sampled values, each with its label, in no order. */
export function keyedValues(items: Data[]): Keyed {
  return new Keyed(
    items.map(({ value, label }) => [fingerprint(value), label == null ? [value] : [value, label]]),
    false,
  );
}

/** The name of the column that an item of settings belongs to, for items that give only the field's key. */
function columnOf(item: Data): string | undefined {
  const key = keyOfMeta(item["serdes/meta"])?.key ?? item.field_id;
  return isKey(key) ? dotted(fieldNames(key)) : undefined;
}

/** Turns every remaining list of maps into a `Keyed`: by name if the items have distinct names, or else by position. */
function itemized(value: unknown): unknown {
  if (value instanceof Keyed) for (const [key, item] of value.items) value.items.set(key, itemized(item));
  if (isMap(value)) return mapValues(value, itemized);
  if (!Array.isArray(value) || value.length === 0 || !value.every(isMap)) return value;
  const names = new Set(value.map(({ name }) => asText(name)));
  const isNamed = names.size === value.length && !names.has(undefined);
  return new Keyed(
    value.map((item, index) => [isNamed ? `${item.name}` : `${index + 1}`, itemized(item)]),
    true,
  );
}

class Normalizer {
  private readonly ignored: string[];

  constructor(private readonly all: boolean) {
    this.ignored = ["serdes/meta", ...(all ? [] : VOLATILE)];
  }

  entity(entity: Entity): Data {
    const { model, data: given } = entity;
    const data = omit(given, [...this.ignored, "ordered_cards", "ordered_tabs"]);
    if (data.entity_id === entity.id) data.entity_id = undefined;
    for (const key of ["table_id", "field_id"]) {
      if (fingerprint(data[key]) === fingerprint(entity.id)) data[key] = undefined;
    }
    if (model.name === "Collection" && !this.all) data.slug = undefined;
    if (model.name === "Card") Object.assign(data, this.card(entity));
    if (model.name === "Dashboard") Object.assign(data, this.dashboard(given));
    if (model.name === "Action") {
      data.query = this.list(
        given.query,
        () => "0",
        (item) => this.withQueries(item),
      );
    }
    if (model.name === "FieldValues") {
      const labels = asList(given.human_readable_values);
      data.values = keyedValues(asList(given.values).map((value, index) => ({ value, label: labels[index] })));
      if (Array.isArray(given.human_readable_values)) data.human_readable_values = undefined;
    }
    if ("definition" in data && JSON.stringify(data.definition).includes(JSON.stringify(data.table_id))) {
      data.table_id = undefined;
    }
    for (const [key, value] of Object.entries(model.defaults)) if (data[key] === value) data[key] = undefined;
    const known = withoutBlanks({
      ...this.withQueries(this.withWiring(data)),
      ...this.lists(data, ["tags", "job_tags"], ({ tag_id }) => tag_id, ["entity_id", "position"]),
      ...this.lists(
        data,
        ["events", "dimensions", "prompts", "fields"],
        (item) => item.id ?? item.name ?? columnOf(item) ?? item.entity_id,
      ),
      ...(model.name === "Card" && this.dimensions(data)),
      ...("template_tags" in data && { template_tags: canonicalTags(data.template_tags) }),
      ...("document" in data && { document: this.node(data.document) }),
    });
    return mapValues(known, (value, key) =>
      key === "document" || key === "result_metadata" ? value : itemized(value),
    );
  }

  private card(entity: Entity): Data {
    const { data } = entity;
    const query = asMap(data.dataset_query);
    const columns = this.list(data.result_metadata, ({ name }) => name);
    return {
      type: nounOf(entity),
      dataset: undefined,
      // Recent servers leave out what the query implies.
      ...(data.database_id === query.database && { database_id: undefined }),
      ...("database" in query && { table_id: undefined, query_type: undefined, source_card_id: undefined }),
      result_metadata: this.all || nounOf(entity) === "model" ? columns : undefined,
    };
  }

  /** A metric's dimensions, in their order, each with the mappings that say which column it is. */
  private dimensions({ dimensions, dimension_mappings }: Data): Data {
    const mappings = groupBy(mapsIn(dimension_mappings), (mapping) => mapping["dimension-id"]);
    const withMappings = (dimension: Data): Data => {
      const own = mappings.get(dimension.id) ?? [];
      mappings.delete(dimension.id);
      const targets = own.map((mapping) => ({
        ...omit(mapping, ["dimension-id"]),
        target: canonicalClause(mapping.target),
      }));
      return { ...dimension, mapping: targets.length === 1 ? targets[0] : targets };
    };
    const listed = this.list(dimensions, ({ id, name }) => id ?? name, withMappings, true);
    return {
      dimensions: listed,
      dimension_mappings: this.list([...mappings.values()].flat(), (mapping) => mapping["dimension-id"]),
    };
  }

  private dashboard(data: Data): Data {
    const tile = (item: Data): Data => ({
      ...this.withWiring(item),
      dashboard_tab_id: tabOf(item) ?? item.dashboard_tab_id,
      series: this.ordered(item.series, ({ card_id }) => card_id),
    });
    return {
      tabs: this.ordered(data[listKey(data, "tabs")], ({ entity_id, name }) => entity_id ?? name),
      dashcards: this.list(
        data[listKey(data, "dashcards")],
        (item) => item.entity_id ?? [item.card_id, item.row, item.col],
        tile,
      ),
    };
  }

  private withWiring(data: Data): Data {
    const withTarget = (item: Data): Data => ({
      ...item,
      target: canonicalClause(item.target),
      values_source_config: this.settings(item.values_source_config),
      required: item.required || undefined,
    });
    return {
      ...data,
      visualization_settings: this.settings(data.visualization_settings),
      parameters: this.ordered(data.parameters, ({ id }) => id, withTarget),
      parameter_mappings: this.list(
        data.parameter_mappings,
        (item) => [item.parameter_id, item.card_id].filter(Boolean).join(" "),
        withTarget,
      ),
    };
  }

  /**
   * Lists of columns, slices or rules are matched item by item. A link tile caches details of its target, which go
   * stale, so only the target's id and model are kept.
   */
  private settings(value: unknown, key = ""): unknown {
    if (Array.isArray(value) && value.every(isMap)) {
      return new Keyed(
        value.map((item, index) => [String(item.name ?? item.key ?? index + 1), this.settings(item)]),
        true,
      );
    }
    if (Array.isArray(value)) {
      return value[0] === "field" && value.length === 3 && typeof value[2] !== "string"
        ? canonicalClause(value)
        : value;
    }
    if (!isMap(value)) return value;
    return key === "entity" && "model" in value && !this.all
      ? { id: value.id, model: value.model }
      : mapValues(value, (item, name) => this.settings(item, name));
  }

  private withQueries(data: Data): Data {
    const source = isMap(data.source) ? { ...data.source, query: canonicalQuery(data.source.query) } : data.source;
    return {
      ...data,
      dataset_query: canonicalQuery(data.dataset_query),
      definition: canonicalQuery(data.definition),
      source,
    };
  }

  /** Removes the `_id` that Metabase's editor generates for each node of a document. */
  private node(node: unknown): unknown {
    if (!isMap(node) || this.all) return node;
    return {
      ...node,
      attrs: omit(asMap(node.attrs), ["_id"]),
      content: asList(node.content).map((child) => this.node(child)),
    };
  }

  private list(
    list: unknown,
    keyOf: (item: Data) => unknown,
    refine = (item: Data): Data => item,
    isOrdered = false,
  ): unknown {
    if (!Array.isArray(list) || !list.every(isMap)) return list;
    return new Keyed(
      list.map((item, index) => [String(keyOf(item) ?? index + 1), refine(omit(item, this.ignored))]),
      isOrdered,
    );
  }

  private lists(data: Data, keys: string[], keyOf: (item: Data) => unknown, without: string[] = []): Data {
    return Object.fromEntries(
      keys.map((key) => [
        key,
        this.list(data[key], keyOf, (item) => ({
          ...omit(item, key === "fields" ? ["field_id"] : without),
          archived: item.archived || undefined,
        })),
      ]),
    );
  }

  /** Orders the items by `position` if they all have one, and otherwise as in the file. */
  private ordered(list: unknown, keyOf: (item: Data) => unknown, refine = (item: Data): Data => item): unknown {
    const hasPositions = Array.isArray(list) && list.every((item) => typeof asMap(item).position === "number");
    const sorted = hasPositions ? mapsIn(list).sort((a, b) => Number(a.position) - Number(b.position)) : list;
    return this.list(sorted, keyOf, (item) => refine(omit(item, ["position"])), true);
  }
}

/**
 * Leaves only what people edited of two versions of a model's columns. Older exports cache every column in full;
 * recent ones keep just the edits, so across the two, only what both state can be compared.
 */
function keepColumnEdits(sides: Data[]): void {
  const lists = sides.map(({ result_metadata: columns }) =>
    columns instanceof Keyed ? (columns.items as Map<string, Data>) : new Map<string, Data>(),
  );
  const isFull = lists.map((columns) => [...columns.values()].some((column) => "base_type" in column));
  for (const [index, side] of sides.entries()) {
    const edits = Array.from(lists[index] ?? [], ([name, column]): [string, Data] => {
      const other = lists[1 - index]?.get(name);
      const isComparable = (key: string): boolean =>
        !isFull[index] || (other !== undefined && (isFull[1 - index] || key in other));
      return [name, Object.fromEntries(COLUMN_EDITS.filter(isComparable).map((key) => [key, column[key]]))];
    });
    side.result_metadata = Object.fromEntries(edits);
  }
}

/** `all` keeps the volatile keys. */
export function normalizePair(before: Entity | undefined, after: Entity | undefined, all: boolean): [Data, Data] {
  const normalizer = new Normalizer(all);
  const [old = {}, current = {}] = [before, after].map((entity) => entity && normalizer.entity(entity));
  if (!all && (old.result_metadata || current.result_metadata)) keepColumnEdits([old, current]);
  return [old, current];
}
