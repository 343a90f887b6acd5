import { asMap, asText, mapsIn } from "../../base/data.js";
import { didYouMean, nearest } from "../../base/suggest.js";
import { cardOf, tilesOf } from "../../content/views.js";
import { fieldFiltersOf } from "../../query/mbql/comparisons.js";
import { defineRules } from "../rule.js";

/** The last three are old names for `map`. */
const DISPLAYS = `table bar line pie scalar row area combo pivot smartscalar gauge progress funnel object map scatter
  boxplot waterfall sankey treemap list state country pin_map`.split(/\s+/);
/** Only a tile without a card is meant to have these, but old exports give them to cards too. */
const TILE_DISPLAYS = ["action", "heading", "link", "placeholder", "text", "iframe"];
/** The names that Metabase's menus or other tools use for some displays. */
const OTHER_NAMES = new Map(
  Object.entries({ number: "scalar", trend: "smartscalar", detail: "object", donut: "pie", column: "bar" }),
);

const FILTER_TYPES = `string/= string/!= string/contains string/does-not-contain string/starts-with string/ends-with
  number/= number/!= number/between number/>= number/<= date/all-options date/single date/range date/relative
  date/month-year date/quarter-year boolean/= temporal-unit id category text number date boolean location/city
  location/state location/zip_code location/country`.split(/\s+/);

function displayHint(given: string): string {
  const word = given.toLowerCase().replace(/[^a-z]|chart|graph/g, "");
  const contained = DISPLAYS.find((display) => word.startsWith(display) || word.endsWith(display));
  const meant = DISPLAYS.includes(word) ? word : (OTHER_NAMES.get(word) ?? nearest(word, DISPLAYS) ?? contained);
  return meant ? ` Did you mean "${meant}"?` : ` The displays are ${DISPLAYS.slice(0, -3).join(", ")}.`;
}

function filterHint(given: string): string {
  const family = FILTER_TYPES.filter((type) => type.startsWith(`${given.split("/")[0]}/`));
  // "number/>" is one letter from three types, so a guess among operators would mislead.
  const guess = /\/\W*$/.test(given) ? "" : didYouMean(given, FILTER_TYPES);
  return guess || ` Use one of ${(family.length > 0 ? family : FILTER_TYPES).join(", ")}.`;
}

/** The server repairs `category/=` and `type/Text`, which its old releases wrote. */
function isFilterType(type: string): boolean {
  const repaired = type.startsWith("type/") ? type.slice(5).toLowerCase() : type.replace("category/=", "category");
  return FILTER_TYPES.includes(repaired);
}

export default defineRules({
  rules: {
    "unknown-display": {
      severity: "warning",
      category: "advice",
      summary: "A card has a `display` that Metabase does not know",
      reason:
        "`display` says which kind of chart a card shows. If Metabase does not know the name, it shows the card as a table",
      fix: "Use one of Metabase's names, such as `line`, `bar` or `scalar`. The name of a custom visualization must start with `custom:`",
    },
    "unknown-filter-type": {
      severity: "warning",
      category: "refused",
      summary: "A filter has a `type` that Metabase does not know",
      reason:
        "Metabase checks the type of each filter when it saves a dashboard or a card, and an unknown type stops the import. A field filter with an unknown `widget-type` imports, but shows another widget or none",
      fix: "Use one of Metabase's types, such as `string/=` or `date/all-options`",
    },
  },
  needs: "shape",
  *entity(entity) {
    const card = cardOf(entity);
    const displays = tilesOf(entity).map(({ settings, path }) => ({
      display: asText(asMap(settings.visualization).display),
      path: [...path, "visualization_settings", "visualization", "display"],
    }));
    if (card) displays.push({ display: asText(entity.data.display), path: ["display"] });
    for (const { display, path } of displays) {
      if (!display || display.startsWith("custom:") || [...DISPLAYS, ...TILE_DISPLAYS].includes(display)) continue;
      const message = `Metabase has no display "${display}", and shows a table instead.${displayHint(display)}`;
      yield { path, message, about: display };
    }
    const parameters = mapsIn((card || entity.model.name === "Dashboard") && entity.data.parameters);
    for (const [index, { id, name, type }] of parameters.entries()) {
      if (typeof type !== "string" || isFilterType(type)) continue;
      const message = `The filter "${name ?? id}" has the type "${type}", which Metabase does not have.${filterHint(type)}`;
      yield { rule: "unknown-filter-type", path: ["parameters", index, "type"], message, about: `${id}` };
    }
    for (const { name, tag, path } of fieldFiltersOf(entity)) {
      const type = asText(tag["widget-type"]);
      if (!type || type === "none" || isFilterType(type)) continue;
      const message = `The field filter {{${name}}} has the widget-type "${type}", which Metabase does not have, so it shows another widget or none.${filterHint(type)}`;
      yield { rule: "unknown-filter-type", category: "advice", path: [...path, "widget-type"], message, about: name };
    }
  },
});
