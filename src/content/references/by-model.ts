import { asMap, asText, type Data, mapsIn, omit, valueAt } from "../../base/data.js";
import type { ModelName } from "../model-name.js";
import { clauses, columns, parameterMappings, parameters, query, templateTags } from "./query.js";
import { documentNode, linkedEntity, tab, visualizationSettings } from "./settings.js";
import { database, entity, field, metaPath, table, tableIn } from "./targets.js";
import { all, as, depending, each, keys, type Walk } from "./walk.js";

// Where each model keeps its references.

const card = entity("Card");
const user = as("idle", entity("User"));
const inCollection = as("container", entity("Collection"));

/** Adds the references that every entity has, even an inlined one: its ids, its users and its collection. */
export function model(name: ModelName, walks: Record<string, Walk> = {}): Walk {
  return keys({
    entity_id: as("self", entity(name)),
    "serdes/meta": as("self", metaPath),
    creator_id: user,
    made_public_by_id: user,
    owner_user_id: user,
    collection_id: inCollection,
    ...walks,
  });
}

const interactive = {
  parameters,
  parameter_mappings: parameterMappings,
  visualization_settings: visualizationSettings,
};

/** Users edit a metric's dimensions, so their references count as uses. An orphaned dimension counts as a cache. */
function dimension(walk: Walk, idKey: string): Walk {
  return (value, at) => {
    const own = mapsIn(at.root.dimensions).find(({ id }) => id === asMap(value)[idKey]);
    return as(own?.status === "status/orphaned" ? "cache" : "use", walk)(value, at);
  };
}

export const COLLECTION = { parent_id: inCollection, personal_owner_id: user };

export const CARD = {
  ...interactive,
  dashboard_id: as("container", entity("Dashboard")),
  document_id: as("container", entity("Document")),
  source_card_id: card,
  database_id: database,
  table_id: table,
  dataset_query: query,
  result_metadata: columns,
  dimensions: each(dimension(keys({ sources: each(keys({ "field-id": field })) }), "id")),
  dimension_mappings: each(dimension(keys({ "table-id": table, target: clauses }), "dimension-id")),
};

const tiles = each(
  model("DashboardCard", {
    ...interactive,
    card_id: card,
    action_id: entity("Action"),
    series: each(keys({ card_id: card })),
    dashboard_tab_id: as("self", tab),
  }),
);
const tabs = each(model("DashboardTab"));

/** Metabase 47 has the `ordered_` names. */
export const DASHBOARD = { parameters, dashcards: tiles, ordered_cards: tiles, tabs, ordered_tabs: tabs };

export const DOCUMENT = { document: documentNode };

export const ACTION = {
  ...interactive,
  model_id: as("container", card),
  database_id: database,
  dataset_query: query,
  query: each(keys({ database_id: database, dataset_query: query })),
  implicit: each(keys({ table_id: table })),
};

export const DEFINITION = { table_id: table, definition: query };

export const SNIPPET = { template_tags: templateTags };

export const TIMELINE = { events: each(model("TimelineEvent")) };

const pythonTable = depending(({ database_id, table: name }) =>
  all(
    typeof database_id === "string" && typeof name === "string"
      ? tableIn("database_id", "schema", "table")
      : keys({ database_id: database }),
    keys({ table_id: table }),
  ),
);
const incremental = keys({ "checkpoint-filter-field-id": field });

const output = as("output", tableIn("database", "schema", "name"));

/** A transform's target that names no database is in the database of the transform's source. */
const target: Walk = (value, at) => {
  const own = asMap(value);
  if (typeof own.database === "string") return output(value, at);
  keys({ database })(value, at);
  const inherited = asText(valueAt(at.root, ["source", "query", "database"])) ?? at.root.source_database_id;
  const whole = { ...own, database: inherited };
  const result = output(whole, at) as Data;
  return result.schema === own.schema && result.name === own.name ? value : { ...own, ...omit(result, ["database"]) };
};

export const TRANSFORM = {
  tags: each(model("TransformTransformTag", { tag_id: as("link", entity("TransformTag")) })),
  source_database_id: database,
  source: keys({
    query,
    "source-database": database,
    "source-tables": each(all(table, pythonTable)),
    "source-incremental-strategy": incremental,
  }),
  target,
};

/** Its inputs name tables without their database, which is that of the transform: see `edit/test-inputs.ts`. */
export const TRANSFORM_TEST = { transform_id: as("container", entity("Transform")) };

export const DATA_APP = { collection: inCollection };

export const CURATED_ENTRY = { entity: linkedEntity };

export const TRANSFORM_JOB = {
  job_tags: each(model("TransformJobTransformTag", { tag_id: as("link", entity("TransformTag")) })),
};

export const METABOT = { prompts: each(model("MetabotPrompt", { card_id: as("link", card) })) };

export const DATABASE = { router_database_id: as("link", database) };

export const TABLE = { db_id: as("container", database), transform_id: as("link", entity("Transform")) };

const foreignKey = { fk_target_field_id: as("link", field) };

export const DIMENSION = { field_id: as("container", field), human_readable_field_id: as("link", field) };

const dimensions = each(model("Dimension", DIMENSION));

export const FIELD = {
  ...foreignKey,
  table_id: as("container", table),
  parent_id: as("container", field),
  dimensions,
};

/** Values and settings name their table or field in `serdes/meta` or, on recent servers, in a property. */
export const ATTACHMENT = {
  ...foreignKey,
  "serdes/meta": as("container", metaPath),
  table_id: as("container", table),
  field_id: as("container", field),
  fields: each(keys({ ...foreignKey, field_id: as("idle", field), "serdes/meta": as("idle", metaPath), dimensions })),
  dimensions,
};
