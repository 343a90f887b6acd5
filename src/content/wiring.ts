import { asList, asMap, asText, type Data, mapsIn, type Path } from "../base/data.js";
import { type Axis, axesIn } from "./charts.js";
import type { Entity } from "./entity.js";
import { type Identity, identityOf } from "./identity.js";
import { cardOf, type Tile, tilesOf } from "./views.js";

/** A filter or a click that feeds an input of another entity: a card's tag by name, or a dashboard's parameter by id. */
export interface InputWire {
  kind: "input";
  target: Identity;
  path: Path;
  input: string;
  /** The filter that feeds it, if it is one. */
  filter?: { name: string; type: string };
  /** The first word of a filter's target: `dimension` or `variable`. */
  targetKind?: string;
}

/** Something outside a card's query that names one of its columns. */
export interface ColumnWire {
  kind: "column";
  target: Identity;
  /** Where the field reference stands. */
  path: Path;
  reference: unknown[];
  purpose: string;
  /** The type of the dashboard filter that is wired to it, if it is one. */
  filterType?: string;
  /** The stage whose columns are meant. Older mappings do not say. */
  stage: number | "result" | undefined;
}

/** Columns of a card's result that a chart draws, or that a click passes on. */
export interface ResultWire extends Omit<Axis, "setting" | "display"> {
  kind: "result";
  target: Identity;
  path: Path;
  /** The display under which the setting has an effect. Absent for a click, which works under any display. */
  display?: string;
  /** The key in `column_settings` of the column that is clicked. */
  clicked?: string;
}

export type Wire = InputWire | ColumnWire | ResultWire;

function columnWire(card: unknown, target: unknown, path: Path, purpose: string): Wire[] {
  const [, reference, options] = asList(target);
  const stage = asMap(options)["stage-number"];
  if (typeof card !== "string" || !Array.isArray(reference) || !["field", "expression"].includes(reference[0])) {
    return [];
  }
  const place = { target: identityOf("Card", card), path: [...path, 1] };
  return [
    {
      kind: "column",
      ...place,
      reference,
      purpose,
      stage: typeof stage === "number" && stage >= 0 ? stage : undefined,
    },
  ];
}

/** Whether a filter reaches a tile by this mapping. On a tile that shows cards, the server looks it up by `card_id`. */
export function reachesTile({ cards, data, settings }: Tile, { card_id }: Data): boolean {
  const showsCards = cards.length > 0 && !data.action_id && !settings.virtual_card;
  return !showsCards || typeof card_id === "number" || cards.includes(`${card_id}`);
}

function filterWires(tile: Tile, parameters: Data[]): Wire[] {
  return tile.mappings.flatMap(({ card_id, parameter_id, target }, index): Wire[] => {
    const path = [...tile.path, "parameter_mappings", index, "target"];
    const [kind, input] = asList(asList(target)[1]);
    const [parameter, twin] = parameters.filter(({ id }) => id === parameter_id);
    const filter =
      parameter && !twin ? { name: `${parameter.name ?? parameter_id}`, type: `${parameter.type}` } : undefined;
    if (typeof card_id !== "string" || !tile.cards.includes(card_id)) return [];
    if (kind === "template-tag" && typeof input === "string") {
      return [
        {
          kind: "input",
          target: identityOf("Card", card_id),
          input,
          path,
          filter,
          targetKind: asText(asList(target)[0]),
        },
      ];
    }
    return filter
      ? columnWire(card_id, target, path, `the filter "${filter.name}"`).map((wire) => ({
          ...wire,
          filterType: filter.type,
        }))
      : [];
  });
}

function clickWires(card: unknown, settings: unknown, at: Path, clicked?: string): Wire[] {
  const { type, linkType, targetId, parameterMapping } = asMap(asMap(settings).click_behavior);
  if (type !== "crossfilter" && (type !== "link" || typeof targetId !== "string")) return [];
  const isDashboard = linkType === "dashboard";
  return Object.entries(asMap(parameterMapping)).flatMap(([key, mapping]) => {
    const path = [...at, "click_behavior", "parameterMapping", key];
    const source = asMap(asMap(mapping).source);
    const target = asMap(asMap(mapping).target);
    const wires =
      type === "link" ? columnWire(targetId, target.dimension, [...path, "target", "dimension"], "a click") : [];
    if (type === "link" && target.type === (isDashboard ? "parameter" : "variable") && typeof target.id === "string") {
      wires.push({
        kind: "input",
        target: identityOf(isDashboard ? "Dashboard" : "Card", `${targetId}`),
        input: target.id,
        path,
      });
    }
    if (source.type === "column" && typeof card === "string") {
      wires.push({
        kind: "result",
        target: identityOf("Card", card),
        path,
        names: [`${source.id}`],
        purpose: "a click",
        clicked,
      });
    }
    return wires;
  });
}

function chartWires(target: Identity, axes: Axis[], at: Path): Wire[] {
  return axes.map(({ setting, ...axis }) => ({ kind: "result", target, path: [...at, setting], ...axis }));
}

function tileWires(tile: Tile, parameters: Data[]): Wire[] {
  const { settings, cards, data } = tile;
  const path = [...tile.path, "visualization_settings"];
  // A visualizer tile renames its columns, and on a tile with several cards a column may belong to any of them.
  const card = settings.visualization || cards.length > 1 ? undefined : asText(data.card_id);
  return [
    ...filterWires(tile, parameters),
    ...clickWires(card, settings, path),
    ...Object.entries(asMap(settings.column_settings)).flatMap(([column, own]) =>
      clickWires(card, own, [...path, "column_settings", column], column),
    ),
    ...(card ? chartWires(identityOf("Card", card), axesIn(settings), path) : []),
    ...visualizerWires(settings, path),
  ];
}

function visualizerWires({ visualization }: Data, at: Path): Wire[] {
  return Object.entries(asMap(asMap(visualization).columnValuesMapping)).flatMap(([column, items]) =>
    mapsIn(items).map(
      ({ sourceId, originalName }): Wire => ({
        kind: "result",
        target: identityOf("Card", `${sourceId}`.replace(/^card:/, "")),
        path: [...at, "visualization", "columnValuesMapping", column],
        names: [`${originalName}`],
        purpose: "a visualizer tile",
      }),
    ),
  );
}

function dropdownWires({ name, values_source_type, values_source_config }: Data, index: number): Wire[] {
  const config = values_source_type === "card" ? asMap(values_source_config) : {};
  return ["value_field", "label_field"].flatMap((key) =>
    columnWire(config.card_id, [key, config[key]], [], `the dropdown of the filter "${name}"`).map((wire) => ({
      ...wire,
      path: ["parameters", index, "values_source_config", key],
      stage: "result" as const,
    })),
  );
}

function dimensionWires({ id, data }: Entity): Wire[] {
  return mapsIn(data.dimension_mappings).flatMap((mapping, index) => {
    const dimension = mapsIn(data.dimensions).find((other) => other.id === mapping["dimension-id"]);
    const purpose = `the dimension "${dimension?.["display-name"] ?? dimension?.name}"`;
    const wires =
      dimension && dimension.status !== "status/orphaned" ? columnWire(id, ["", mapping.target], [], purpose) : [];
    return wires.map((wire) => ({ ...wire, path: ["dimension_mappings", index, "target"] }));
  });
}

/** The columns and inputs of cards and dashboards that an entity's filters, clicks and charts refer to. */
export function wiresOf(entity: Entity): Wire[] {
  const { identity, data } = entity;
  const parameters = mapsIn(data.parameters);
  const card = cardOf(entity);
  const axes = card ? axesIn(card.settings, card.display) : [];
  return [
    ...tilesOf(entity).flatMap((tile) => tileWires(tile, parameters)),
    ...parameters.flatMap(dropdownWires),
    ...chartWires(identity, axes, ["visualization_settings"]),
    ...dimensionWires(entity),
  ];
}
