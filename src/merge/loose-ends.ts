import { asList, asMap, asText, type Data, groupBy, mapsIn } from "../base/data.js";
import { fingerprint } from "../compare/compare.js";
import type { Entity } from "../content/entity.js";
import { tabsOf, tilesOf } from "../content/views.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { allStages, expressionNames, nativeQueriesOf, queriesOf, readClause } from "../query/mbql/read.js";
import { columnName } from "./queries.js";

// Finds inconsistencies that a merge must not introduce. `validate` accepts them, because real exports have them.

type Version = Pick<Entity, "model" | "data">;

function stagesIn(entity: Version): Data[] {
  return queriesOf(entity).flatMap((query) => allStages(query).map(({ value }) => value));
}

/** What a file defines, by kind, and the part of the file that may refer to it. */
function definitionsIn(entity: Version): Record<string, { names: unknown[]; usedIn: unknown }> {
  const { data } = entity;
  const stages = stagesIn(entity);
  const summaries = stages.flatMap(({ aggregation }) => asList(aggregation));
  const columns = stages.flatMap((stage) => [
    ...expressionNames(stage),
    ...["aggregation", "breakout"].flatMap((list) =>
      numbered(asList(stage[list]).map((item) => columnName(list, item))),
    ),
  ]);
  const cards = tilesOf(entity).flatMap((tile) => tile.cards);
  return {
    filter: { names: mapsIn(data.parameters).map(({ id }) => id), usedIn: tilesOf(entity).map((tile) => tile.data) },
    tab: { names: tabsOf(entity).map(({ id }) => id), usedIn: data },
    source: { names: cards.map((id) => `card:${id}`), usedIn: data },
    summary: { names: summaries.map((clause) => asMap(asList(clause)[1])["lib/uuid"]), usedIn: stages },
    column: { names: columns, usedIn: data.visualization_settings },
    variable: {
      names: nativeQueriesOf(entity).flatMap(({ tags }) => [...tags.keys()]),
      usedIn: mapsIn(data.parameters).map(({ target }) => target),
    },
  };
}

/** Metabase calls a second `sum` column `sum_2`. */
function numbered(names: string[]): string[] {
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length;
    return earlier ? `${name}_${earlier + 1}` : name;
  });
}

/** One message for each mention of something that only another version of the file defines. */
function* danglingNames(entity: Version, versions: Version[]): Generator<string> {
  const others = versions.map(definitionsIn);
  for (const [kind, { names, usedIn }] of Object.entries(definitionsIn(entity))) {
    // Without backslashes, a name is also found in a key that holds JSON, such as `["name","sum"]`.
    const text = fingerprint(usedIn).replaceAll("\\", "");
    for (const name of new Set(others.flatMap((other) => other[kind]?.names ?? []))) {
      if (typeof name !== "string" || names.includes(name)) continue;
      const mentions = text.split(JSON.stringify(name).replaceAll("\\", "")).slice(1);
      yield* mentions.map(() => `The ${kind} "${name}" is removed, and still in use.`);
    }
  }
}

function* inDashboard(dashboard: Version): Generator<string> {
  const tiles = tilesOf(dashboard).map(({ data }) => data);
  const hasTabs = tabsOf(dashboard).length > 0;
  for (const tile of tiles) {
    if (hasTabs && tile.dashboard_tab_id == null) yield `The tile ${tile.entity_id} is on no tab.`;
    const text = fingerprint(tile.visualization_settings).replaceAll(" ", "");
    for (const [kind, name] of mapsIn(tile.parameter_mappings).map(({ target }) => asList(target))) {
      if (kind === "text-tag" && !text.includes(`{{${name}}}`)) {
        yield `A filter is wired to {{${name}}}, which is gone.`;
      }
    }
  }
  const inline = tiles.flatMap(({ inline_parameters }) => asList(inline_parameters));
  for (const [id, places] of groupBy(inline, asText)) {
    if (places.length > 1) yield `The filter "${id}" is on more than one tile.`;
  }
}

function* inStage(stage: Data): Generator<string> {
  const clauses = (key: string): unknown[][] => asList(stage[key]).map((item) => asList(canonicalClause(item)));
  const picked = clauses("fields");
  if (asList(stage.aggregation).length + asList(stage.breakout).length > 0) {
    if (picked.length > 0) yield "The query picks columns, and also summarizes.";
    const groups = clauses("breakout").map((column) => fingerprint(column[2]));
    for (const column of clauses("order-by").map((sort) => asList(readClause(sort).args[0]))) {
      if (column[0] !== "aggregation" && !groups.includes(fingerprint(column[2]))) {
        yield `The query sorts by "${[column[2]].flat().at(-1)}", and does not group by it.`;
      }
    }
  } else if (picked.length > 0) {
    for (const name of expressionNames(stage)) {
      if (!picked.some((column) => column[2] === name)) yield `The custom column "${name}" is not among those picked.`;
    }
  }
}

/** Describes each inconsistency. `versions` are base, ours and theirs, which show what the file used to define. */
export function looseEndsIn(entity: Version, versions: Version[]): string[] {
  return [
    ...danglingNames(entity, versions),
    ...inDashboard(entity),
    ...stagesIn(entity).flatMap((stage) => [...inStage(stage)]),
  ];
}

/**
 * Reports a summary whose name the merge changed, such as from `sum_2` to `sum`, while one side's edited chart settings
 * still use the old name.
 */
export function renamedSummary([base, ...sides]: Version[], merged: Version): string | undefined {
  const namesIn = (entity: Version): Map<string, string | undefined> => {
    const summaries = stagesIn(entity).flatMap(({ aggregation }) => asList(aggregation));
    const names = numbered(summaries.map((item) => columnName("aggregation", item)));
    return new Map(summaries.map((item, index) => [fingerprint(canonicalClause(item)), names[index]]));
  };
  const settingsOf = (entity?: Version): string =>
    fingerprint(entity?.data.visualization_settings).replaceAll("\\", "");
  const now = namesIn(merged);
  for (const side of sides.filter((version) => settingsOf(version) !== settingsOf(base))) {
    for (const [clause, name] of namesIn(side)) {
      const isRenamed = now.has(clause) && now.get(clause) !== name;
      if (isRenamed && settingsOf(side).includes(`"${name}"`)) {
        return `The column "${name}" is now "${now.get(clause)}".`;
      }
    }
  }
  return undefined;
}
