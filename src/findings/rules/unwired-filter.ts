import { asList, asMap, type Data } from "../../base/data.js";
import { filtersOf, type Tile, tilesOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

/** Whether a click on the tile, or on one of its columns, passes the filter's value on or puts it in a link. */
function isUsedByClick({ settings }: Tile, { id, slug, name }: Data): boolean {
  return [settings, ...Object.values(asMap(settings.column_settings)).map(asMap)].some((clickable) => {
    const { parameterMapping, linkTemplate, linkTextTemplate } = asMap(clickable.click_behavior);
    const sources = Object.values(asMap(parameterMapping)).map((mapping) => asMap(asMap(mapping).source));
    const links = [linkTemplate, linkTextTemplate, clickable.link_url, clickable.link_text].join().toLowerCase();
    const placeholders: string[] = links.match(/(?<=\{\{(?:filter:)?)[^{}:]+(?=\}\})/g) ?? [];
    return (
      sources.some((source) => source.type === "parameter" && source.id === id) ||
      [id, slug, name].some((key) => placeholders.includes(`${key}`.toLowerCase()))
    );
  });
}

export default defineRules({
  rules: {
    "unwired-filter": {
      severity: "warning",
      category: "advice",
      summary: "A dashboard's filter is wired to nothing",
      reason:
        "The dashboard shows the filter, but no tile, click or linked filter uses its value. People who set the filter see no change, and may believe that the numbers are filtered",
      fix: "Add the filter to the `parameter_mappings` of each tile that it should filter, or remove it from the dashboard's `parameters`",
    },
  },
  needs: "shape",
  *entity(entity) {
    const filters = filtersOf(entity);
    const tiles = tilesOf(entity);
    const mapped = tiles.flatMap(({ mappings }) => mappings.map(({ parameter_id }) => parameter_id));
    // A mapping with a wrong id is reported as missing-parameter, and was probably meant for the unwired filter.
    if (entity.data.archived || mapped.some((id) => !filters.some((filter) => filter.id === id))) return;
    const linked = filters.flatMap(({ filteringParameters }) => asList(filteringParameters));
    const embeddingParams = entity.data.enable_embedding ? asMap(entity.data.embedding_params) : {};
    for (const [index, filter] of filters.entries()) {
      const { id, name, slug } = filter;
      const isUsed = mapped.includes(id) || linked.includes(id) || tiles.some((tile) => isUsedByClick(tile, filter));
      // A locked parameter that reaches no tile is reported as embedding-leak.
      if (isUsed || embeddingParams[`${slug}`] === "locked") continue;
      const message = `The filter "${name ?? id}" is wired to no tile, so it filters nothing. Add it to a tile's parameter_mappings, or remove it.`;
      yield { path: ["parameters", index, "id"], message, about: `${id}` };
    }
  },
});
