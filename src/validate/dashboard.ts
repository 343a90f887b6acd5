import { asList, type Data, mapsIn, type Path } from "../base/data.js";
import { didYouMean } from "../base/suggest.js";
import { type Entity, listKey } from "../content/entity.js";
import type { Problem } from "./rules.js";

const GRID_COLUMNS = 24;

function* checkTile(tile: Data, path: Path, tabs: string[], parameters: string[]): Generator<Problem> {
  const tab = [tile.dashboard_tab_id].flat().at(-1);
  if (typeof tab === "string" && !tabs.includes(tab)) {
    const message = `A tile is on the tab ${tab}, which this dashboard does not have.${didYouMean(tab, tabs) || " Add the tab or move the tile."}`;
    yield { rule: "missing-tab", path: [...path, "dashboard_tab_id"], message };
  }
  const { row, col, size_x, size_y } = tile as Record<"row" | "col" | "size_x" | "size_y", number>;
  if (row < 0 || col < 0 || size_x < 1 || size_y < 1 || col + size_x > GRID_COLUMNS) {
    const message = `The tile at row ${row}, column ${col} is ${size_x} wide and ${size_y} high, which is off the grid of ${GRID_COLUMNS} columns. Move or resize it.`;
    yield { rule: "off-grid", path: [...path, "col"], message };
  }
  const named = [
    ...mapsIn(tile.parameter_mappings).map(({ parameter_id: id }, index) => ({
      id,
      place: ["parameter_mappings", index, "parameter_id"],
    })),
    ...asList(tile.inline_parameters).map((id, index) => ({ id, place: ["inline_parameters", index] })),
  ];
  for (const { id, place } of named.filter(({ id }) => !parameters.includes(`${id}`))) {
    const message = `A tile is wired to the parameter ${id}, which this dashboard does not have.${didYouMean(`${id}`, parameters) || " Remove the mapping."}`;
    yield { rule: "missing-parameter", path: [...path, ...place], message };
  }
}

export function* checkDashboard({ data }: Entity): Generator<Problem> {
  const tabs = mapsIn(data[listKey(data, "tabs")]).map(
    (tab) => `${tab.entity_id ?? mapsIn(tab["serdes/meta"]).at(-1)?.id}`,
  );
  const parameters = mapsIn(data.parameters).map(({ id }) => `${id}`);
  const repeated = parameters.findIndex((id, index) => parameters.indexOf(id) < index);
  if (repeated >= 0) {
    const message = `Two parameters have the id ${parameters[repeated]}, so tiles cannot tell them apart. Give one another.`;
    yield { rule: "repeated-key", path: ["parameters", repeated, "id"], message };
  }
  const key = listKey(data, "dashcards");
  for (const [index, tile] of mapsIn(data[key]).entries()) yield* checkTile(tile, [key, index], tabs, parameters);
}
