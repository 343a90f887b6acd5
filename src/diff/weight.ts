import { asList, asMap, isMap, mapValues, omit } from "../base/data.js";
import { type Difference, fingerprint } from "../compare/compare.js";
import { COLUMN_EDITS, VOLATILE } from "../compare/normalize.js";
import type { Weight } from "./changes.js";

// A key in none of these lists gets the weight `meaning`, so that a report never hides a key that we do not know.

/** Keys that newer releases have added to databases, tables and fields, and fill in automatically. */
const AUTO_FILLED =
  /^(?:database_(?!type$)\w+|entity_id|data_(?:layer|authority|source)|is_(?:writable|defective_duplicate)|\w+_schedule|has_field_values)$/;
const POSITION = /^(?:row|col|size_[xy]|width|(?:collection_|custom_|database_)?position)$/;
const STYLE =
  /colou?r|^(?:pie\.(?:rows|sort|show|percent)|graph\.(?:show_(?:values|stack|trendline)|series_order|label_|x_axis\.scale)|(?:table\.column|pivot_table\.column)_(?:widths|formatting)|table\.(?:cell|pivot)_column|line\.|legend\.|dashcard\.|map\.(?:zoom|center))|(?:axis_enabled|labels_enabled|mini_bar|align\w*|text_wrapping|show_series_values)$/;
const WORDING =
  /^(?:name|description|display[_-]name|caveats|points_of_interest|text|title|column_title|link_text|card\.(?:title|description)|.*\.title_text|graph\.goal_label)$/;

/** Without the options that newer releases spell out, and older ones leave to the default. */
export function withoutDefaults(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutDefaults);
  if (!isMap(value)) return value;
  const spelt = [
    value["stage-number"] === 0 && "stage-number",
    value["temporal-unit"] === "default" && "temporal-unit",
  ];
  return mapValues(
    omit(
      value,
      spelt.filter((key) => key !== false),
    ),
    withoutDefaults,
  );
}

function embeddedCards(node: unknown): unknown[] {
  const { type, attrs, content } = asMap(node);
  return type === "cardEmbed" ? [asMap(attrs).id] : asList(content).flatMap(embeddedCards);
}

function isTextTile({ steps, before, after }: Difference): boolean {
  const { card_id, action_id, visualization_settings } = asMap(before ?? after);
  return steps.length === 2 && !card_id && !action_id && "text" in asMap(visualization_settings);
}

/** `isInWarehouse` is for a database, a table or a field. */
export function weightOf(difference: Difference, isInWarehouse: boolean): Weight {
  const { steps, before, after, isReordering } = difference;
  const keys = steps.filter((step) => typeof step === "string");
  const [top = ""] = keys;
  const last = typeof steps.at(-1) === "string" ? (keys.at(-1) as string) : "";
  const inSettings = keys.slice(
    keys.includes("visualization_settings") ? keys.indexOf("visualization_settings") : keys.length,
  );
  const isSame = (change: (value: unknown) => unknown): boolean =>
    fingerprint(change(before)) === fingerprint(change(after));
  const isAutoFilled = isInWarehouse && AUTO_FILLED.test(top) && (before === undefined || after === undefined);
  const isCached = top === "result_metadata" && typeof steps[1] !== "string" && !COLUMN_EDITS.includes(keys[1] ?? "");
  if (isAutoFilled || isCached || keys.some((key) => VOLATILE.includes(key))) return "upgrade";
  if (isReordering) return top === "tabs" || top === "parameters" || inSettings.length > 0 ? "looks" : "meaning";
  if (isSame((value) => (value === "" ? undefined : withoutDefaults(value)))) return "upgrade";
  if (inSettings.includes("click_behavior")) return "meaning";
  if (POSITION.test(last) && (steps.length === 1 || (top === "dashcards" && steps.length === 3))) return "looks";
  // The key below either of these is a name that the user chose, so it says nothing about style.
  const settings = inSettings.filter(
    (_, index) => !["column_settings", "series_settings"].includes(inSettings[index - 1] ?? ""),
  );
  if (settings.some((key) => STYLE.test(key))) return "looks";
  if (top === "document") return isSame(embeddedCards) ? "wording" : "meaning";
  if (top === "dashcards" && isTextTile(difference)) return "wording";
  // Renaming a table, a summary or a variable is more than wording, because queries refer to it by name.
  return WORDING.test(last) && (last !== "name" || steps.length === 1 || top === "tabs" || top === "parameters")
    ? "wording"
    : "meaning";
}
