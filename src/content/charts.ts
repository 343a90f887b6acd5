import { asList, asMap, asText, type Data, isMap, mapValues } from "../base/data.js";

// Visualization settings refer to the columns of a result by name. This file finds and renames those names.

const GRAPH = { "graph.dimensions": "the x-axis", "graph.metrics": "the y-axis" };

/**
 * For each display, the settings that name the columns it draws. The grouping axis is listed first. A card may also
 * have settings left over from an earlier display, which have no effect.
 */
const AXES: Record<string, Record<string, string>> = {
  ...Object.fromEntries(
    ["line", "bar", "area", "combo", "row", "scatter", "waterfall", "boxplot"].map((display) => [display, GRAPH]),
  ),
  pie: { "pie.dimension": "the slices", "pie.metric": "the size of the slices" },
  funnel: { "funnel.dimension": "the steps", "funnel.metric": "the size of the steps" },
  sankey: { "sankey.source": "the sources", "sankey.target": "the targets", "sankey.value": "the flows" },
  scalar: { "scalar.field": "the number" },
  smartscalar: { "scalar.field": "the number" },
  "map pin": { "map.latitude_column": "the latitude", "map.longitude_column": "the longitude" },
  "map region": { "map.dimension": "the regions", "map.metric": "the colours" },
};

export interface Axis {
  display: string;
  setting: string;
  purpose: string;
  names: string[];
}

const ALL_AXES = Object.entries(AXES).flatMap(([display, axes]) =>
  Object.entries(axes).map(([setting, purpose]) => ({ display, setting, purpose })),
);

/** The axes that these settings set, for any display. */
export function axesIn(settings: Data, display?: string): Axis[] {
  const kind = display === "map" ? `map ${settings["map.type"] === "region" ? "region" : "pin"}` : display;
  return ALL_AXES.filter((axis) => (display === undefined || axis.display === kind) && settings[axis.setting])
    .map((axis) => ({ ...axis, names: [settings[axis.setting]].flat().filter((name) => typeof name === "string") }))
    .filter(({ names }) => names.length > 0);
}

/** The axis that has a chart's groups, such as the x-axis or the slices. */
export function groupAxis(display: string): Pick<Axis, "setting" | "purpose"> | undefined {
  const [first] = Object.entries(AXES[display] ?? {});
  return first && { setting: first[0], purpose: first[1] };
}

export type Rename = (name: string) => string;

const NAMING = new Set([
  ...Object.values(AXES).flatMap(Object.keys),
  ...["graph.series_order_dimension", "scatter.bubble", "map.metric_column", "progress.value", "progress.goal"],
  ...["table.pivot_column", "table.cell_column", "treemap.grouping", "treemap.sub_grouping", "treemap.value"],
]);

/** Renames columns in field references at any depth, including references that are written as JSON strings. */
export function renameInClauses(value: unknown, rename: Rename): unknown {
  if (isMap(value)) {
    return renameKeys(
      mapValues(value, (item) => renameInClauses(item, rename)),
      (key) => `${renameInClauses(key, rename)}`,
    );
  }
  if (Array.isArray(value)) {
    const place = isMap(value[1]) ? 2 : 1;
    const isByName =
      (value[0] === "field" || value[0] === "name") && typeof value[place] === "string" && value.length <= 3;
    return isByName ? value.with(place, rename(value[place])) : value.map((item) => renameInClauses(item, rename));
  }
  if (typeof value !== "string" || !value.startsWith('["')) return value;
  try {
    const parsed: unknown = JSON.parse(value);
    const renamed = JSON.stringify(renameInClauses(parsed, rename));
    return renamed === JSON.stringify(parsed) ? value : renamed;
  } catch {
    return value;
  }
}

/** If a key is renamed to one that the map already has, the renamed entry replaces the existing one. */
function renameKeys(map: Data, rename: Rename): Data {
  const entries = Object.entries(map).map(([key, item]) => ({ key, item, name: rename(key) }));
  const taken = new Set(entries.filter(({ key, name }) => key !== name).map(({ name }) => name));
  return Object.fromEntries(
    entries.filter(({ key, name }) => key !== name || !taken.has(key)).map(({ name, item }) => [name, item]),
  );
}

function inNames(value: unknown, rename: Rename): unknown {
  if (Array.isArray(value)) {
    return value.map((item) => (typeof item === "string" ? rename(item) : renameInClauses(item, rename)));
  }
  return typeof value === "string" ? rename(value) : value;
}

/** Passes the value of each key through the function of that name in `changes`. It adds no keys. */
export function changing(value: unknown, changes: Record<string, (item: unknown) => unknown>): unknown {
  return isMap(value)
    ? mapValues(value, (item, key) => (Object.hasOwn(changes, key) ? changes[key]?.(item) : item))
    : value;
}

export function inEach(value: unknown, change: (item: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => change(item));
  return isMap(value) ? mapValues(value, (item) => change(item)) : value;
}

/**
 * Renames the columns in one visualization's settings. `inThisCard` renames the columns that it shows. `inCard` renames
 * those of another card, such as the target of a click.
 */
export function renameInSettings(settings: unknown, inThisCard: Rename, inCard: (id: unknown) => Rename): unknown {
  const names = (value: unknown): unknown => inNames(value, inThisCard);
  const template = (value: unknown): unknown =>
    asText(value)?.replace(/(?<=\{\{(?:column:)?)[^{}:]+(?=\}\})/g, (name) => inThisCard(name)) ?? value;
  const click = (value: unknown): unknown => {
    const source = (item: unknown): unknown => (asMap(item).type === "column" ? changing(item, { id: names }) : item);
    const mappings = (item: unknown): unknown =>
      inEach(renameInClauses(item, inCard(asMap(value).targetId)), (mapping) => changing(mapping, { source }));
    return changing(value, { linkTemplate: template, linkTextTemplate: template, parameterMapping: mappings });
  };
  const visualized = (item: unknown): unknown => {
    const rename = inCard(asText(asMap(item).sourceId)?.replace(/^card:/, ""));
    return changing(item, { originalName: (name) => inNames(name, rename) });
  };
  const clauses = (value: unknown): unknown => renameInClauses(value, inThisCard);
  const inMap = (value: unknown, rename: Rename): unknown => (isMap(value) ? renameKeys(value, rename) : value);
  return changing(settings, {
    ...Object.fromEntries(Array.from(NAMING, (setting) => [setting, names])),
    click_behavior: click,
    column_settings: (value) =>
      inEach(
        inMap(value, (key) => `${clauses(key)}`),
        (column) => changing(column, { click_behavior: click, link_text: template, link_url: template }),
      ),
    series_settings: (value) => inMap(value, inThisCard),
    "graph.tooltip_columns": (value) => (Array.isArray(value) ? asList(value).map(clauses) : value),
    "table.columns": (value) =>
      inEach(value, (column) => changing(column, { name: names, key: clauses, fieldRef: clauses })),
    "table.column_formatting": (value) => inEach(value, (rule) => changing(rule, { columns: names })),
    "scalar.comparisons": (value) => inEach(value, (comparison) => changing(comparison, { column: names })),
    "pivot_table.column_split": (value) => inEach(value, names),
    "pivot_table.collapsed_rows": (value) => changing(value, { rows: names }),
    "list.columns": (value) => inEach(value, names),
    visualization: (value) =>
      changing(value, { columnValuesMapping: (mapping) => inEach(mapping, (items) => inEach(items, visualized)) }),
  });
}
