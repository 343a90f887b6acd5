import { asList, asMap, asText, type Data, mapsIn, type Path } from "../base/data.js";
import { type Entity, listKey } from "./entity.js";
import { type Identity, identityOf } from "./identity.js";

/** A filter or a click that feeds an input of another entity: a card's tag by name, or a dashboard's parameter by id. */
export interface Wire {
  target: Identity;
  input: string;
  path: Path;
}

function filterWires({ parameter_mappings }: Data, path: Path): Wire[] {
  return mapsIn(parameter_mappings).flatMap(({ card_id, target }, index) => {
    const [kind, input] = asList(asList(target)[1]);
    return kind === "template-tag" && typeof input === "string" && typeof card_id === "string"
      ? [{ target: identityOf("Card", card_id), input, path: [...path, "parameter_mappings", index, "target"] }]
      : [];
  });
}

function clickWires(settings: unknown, path: Path): Wire[] {
  const { type, linkType, targetId, parameterMapping } = asMap(asMap(settings).click_behavior);
  if (type !== "link" || typeof targetId !== "string") return [];
  const [model, inputType] = linkType === "dashboard" ? ["Dashboard", "parameter"] : ["Card", "variable"];
  return Object.entries(asMap(parameterMapping)).flatMap(([key, mapping]) => {
    const target = asMap(asMap(mapping).target);
    const input = target.type === inputType && asText(target.id);
    return input
      ? [{ target: identityOf(model, targetId), input, path: [...path, "click_behavior", "parameterMapping", key] }]
      : [];
  });
}

export function wiresOf({ data }: Entity): Wire[] {
  const tiles = listKey(data, "dashcards");
  return mapsIn(data[tiles]).flatMap((tile, index) => {
    const path = [tiles, index, "visualization_settings"];
    const columns = Object.entries(asMap(asMap(tile.visualization_settings).column_settings));
    return [
      ...filterWires(tile, [tiles, index]),
      ...clickWires(tile.visualization_settings, path),
      ...columns.flatMap(([column, settings]) => clickWires(settings, [...path, "column_settings", column])),
    ];
  });
}
