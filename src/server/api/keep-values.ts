import {
  asMap,
  asText,
  type Data,
  isMap,
  mapsIn,
  omit,
  type Path,
  sortKeys,
  Verbatim,
  valueAt,
} from "../../base/data.js";
import { someOf } from "../../base/text.js";
import { listKey } from "../../content/entity.js";
import type { ModelName } from "../../content/model-name.js";
import { inKeyOrder, sortUnorderedLists } from "../../content/order.js";
import { describe, type Summary } from "../../content/outline.js";
import { tabOf, tabsOf } from "../../content/views.js";
import { toMetabaseYaml } from "../../yaml/metabase-style.js";
import { readYaml } from "../../yaml/read.js";
import { keysShown } from "./documents.js";

// Puts back into an exported file the values that the tree has and the API cannot show.

/** A key of an entity, or of one of its tiles, whose value the API did not show. */
export interface Unseen {
  key: string;
  /** The tile's entity id. */
  tile?: string;
}

/** What the API did not show during one export. */
export interface Gaps {
  /** By the path of the exported file. */
  unseen: Map<string, Unseen[]>;
  /** Whether the API may have left this card's tiles out of dashboards. `card` is an entity id. */
  mayHideTile(card: string): boolean;
  /** The models of which the server may have more rows than it returned. */
  incomplete: Set<ModelName>;
}

/** The API always shows a dashboard's tiles and tabs, under keys that depend on the server's version. */
const DASHBOARD_LISTS = ["dashcards", "tabs", "ordered_cards", "ordered_tabs"];
/** Database settings that even an administrator is not shown. */
const INTERNAL_SETTINGS = ["auto-cruft-columns", "auto-cruft-tables"];
/** The settings of a basic action's form field that the server generates from the column on every read. */
const GENERATED_IN_FORM =
  "id order required title placeholder fieldType inputType base_type display_name description".split(" ");

export function unseenAt(data: Data, path: Path): Unseen {
  if (path[0] !== listKey(data, "dashcards")) return { key: `${path[0]}` };
  return { key: `${path[2]}`, tile: `${asMap(valueAt(data, path.slice(0, 2))).entity_id}` };
}

/** Files are read with `exact`, so null and booleans are `Verbatim` text. */
function isScalar(value: unknown, text: string): boolean {
  return value instanceof Verbatim && value.text === text;
}

function isNull(value: unknown): boolean {
  return value == null || isScalar(value, "null");
}

/** Whether the API would show `shown` for a field that has the tree's `has_field_values`. */
function isInferredFrom(shown: unknown, { has_field_values: stored, effective_type, base_type }: Data): boolean {
  if (!isNull(stored)) return stored === "auto-list" && shown === "list";
  // Text is searched and nothing else is. Drivers add kinds of text, so an unfamiliar type may be either.
  const type = `${asText(effective_type) ?? base_type}`;
  if (shown === "search") return !/Integer|Float|Decimal|Number|Boolean|Date|Time/.test(type);
  return shown === "none" && type !== "type/Text";
}

/** What people chose in the form of a basic action, as text to compare. The API adds a field for every column. */
function choicesInForm(action: Data): string {
  const settings = asMap(action.visualization_settings);
  const choices = Object.entries(asMap(settings.fields)).flatMap(([name, field]) =>
    Object.entries(omit(asMap(field), GENERATED_IN_FORM))
      .filter(([key, value]) => !(key === "hidden" && isScalar(value, "false")))
      .map((choice) => JSON.stringify([name, choice])),
  );
  return JSON.stringify([choices.sort(), sortKeys(omit(settings, ["fields", "column_settings"]))]);
}

/** The keys that the API never gives for this model, and those whose value it generated or hid in this row. */
function keysNotShown(model: ModelName, arriving: Data, former: Data): string[] {
  const shown = [...keysShown(model), ...DASHBOARD_LISTS];
  const keys = Object.keys(former).filter((key) => !(key in arriving) && !shown.includes(key));
  if (model === "Field" && isInferredFrom(arriving.has_field_values, former)) keys.push("has_field_values");
  if (model === "Action" && arriving.type === "implicit") {
    keys.push("parameters");
    if (choicesInForm(arriving) === choicesInForm(former)) keys.push("visualization_settings");
  }
  if (model === "Collection" && !isNull(arriving.personal_owner_id)) keys.push("name", "slug", "serdes/meta");
  if (valueAt(arriving, ["visualization_settings", "link", "entity", "restricted"])) {
    keys.push("visualization_settings");
  }
  return keys;
}

export class ValueKeeper {
  private readonly withHiddenTiles: string[] = [];

  constructor(private readonly gaps: Gaps) {}

  get warnings(): string[] {
    if (this.withHiddenTiles.length === 0) return [];
    return [
      `The API does not show a tile whose card is in the trash, so the tree's existing tiles were kept in ${someOf(this.withHiddenTiles)}.`,
    ];
  }

  /** The text to write, given the exported file and the tree's. Undefined if the exported file will do. */
  combine(summary: Summary, arrivingFile: Buffer, formerFile: Buffer): string | undefined {
    if (arrivingFile.equals(formerFile)) return undefined;
    const { model, path } = summary;
    const read = (file: Buffer): Data => asMap(readYaml(path, file, { exact: true }));
    const arriving = read(arrivingFile);
    const former = read(formerFile);
    const unseen = this.gaps.unseen.get(path) ?? [];
    const data = withFormerValues(model.name, arriving, former, unseen);
    if (model.name === "Dashboard") data[listKey(arriving, "dashcards")] = this.tiles(summary, data, former, unseen);
    if (model.name === "Database" && isMap(former.settings)) {
      const hidden = Object.entries(former.settings).filter(([name]) => INTERNAL_SETTINGS.includes(name));
      if (hidden.length > 0) data.settings = { ...Object.fromEntries(hidden), ...asMap(data.settings) };
    }
    return toMetabaseYaml(inKeyOrder(sortUnorderedLists(model, data), model.keyOrder));
  }

  private tiles(summary: Summary, arriving: Data, former: Data, unseen: Unseen[]): Data[] {
    const tilesIn = (dashboard: Data): Data[] => mapsIn(dashboard[listKey(dashboard, "dashcards")]);
    const formerTiles = new Map(tilesIn(former).map((tile) => [tile.entity_id, tile]));
    const shown = tilesIn(arriving).map((tile) => {
      const formerTile = formerTiles.get(tile.entity_id);
      formerTiles.delete(tile.entity_id);
      return formerTile ? withFormerValues("DashboardCard", tile, formerTile, unseen, `${tile.entity_id}`) : tile;
    });
    // Deleting a tab deletes its tiles, hidden or not.
    const tabs: unknown[] = [undefined, ...tabsOf({ data: arriving }).map(({ id }) => id)];
    const hidden = [...formerTiles.values()].filter(
      (tile) => typeof tile.card_id === "string" && this.gaps.mayHideTile(tile.card_id) && tabs.includes(tabOf(tile)),
    );
    if (hidden.length > 0) this.withHiddenTiles.push(describe(summary));
    return [...shown, ...hidden];
  }
}

function withFormerValues(model: ModelName, arriving: Data, former: Data, unseen: Unseen[], tile?: string): Data {
  const inferred = keysNotShown(model, arriving, former);
  // Where the tree has nothing either, an unseen value stays as it arrived.
  const hidden = unseen.filter((place) => place.tile === tile && place.key in former).map(({ key }) => key);
  const keys = [...inferred, ...hidden];
  return {
    ...omit(arriving, keys),
    ...Object.fromEntries(Object.entries(former).filter(([key]) => keys.includes(key))),
  };
}
