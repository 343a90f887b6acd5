import type { Data } from "../base/data.js";
import type { ModelName } from "./model-name.js";
import * as references from "./references/by-model.js";
import type { Walk } from "./references/walk.js";

/** Which of an export's switches a model goes with. `global` models come with every export. */
export type Group = "collections" | "data-model" | "field-values" | "global";

export interface Model {
  name: ModelName;
  /** What people call it. */
  noun: string;
  group: Group;
  /** The property whose value is the entity's id in `serdes/meta`. `key` means that the id is a natural key. */
  identifiedBy: "entity_id" | "name" | "term" | "identifier" | "key";
  /** Its file in `core-spec/v1/schemas/`. */
  schema: string;
  /** What an absent key means, where that is not null. */
  defaults: Data;
  /** The keys that Metabase writes first. */
  keyOrder: string[];
  /** The keys that a new entity must have, because the server has no default for them. An update may omit them. */
  neededWhenNew: string[];
  walk: Walk;
}

interface Row extends Partial<Pick<Model, "identifiedBy" | "schema" | "defaults">> {
  references?: Record<string, Walk>;
  /** `off` lists the keys that default to false, and `on` those that default to true. */
  off?: string;
  on?: string;
  order?: string;
  needs?: string;
}

function words(text = ""): string[] {
  return text.split(/\s+/).filter(Boolean);
}

function model(name: ModelName, noun: string, group: Group, row: Row = {}): Model {
  const flags = [...words(row.off).map((key) => [key, false]), ...words(row.on).map((key) => [key, true])];
  return {
    name,
    noun,
    group,
    identifiedBy: row.identifiedBy ?? "entity_id",
    schema: row.schema ?? "entity",
    defaults: { ...Object.fromEntries(flags), ...row.defaults },
    keyOrder: words(row.order),
    neededWhenNew: words(row.needs),
    walk: references.model(name, row.references),
  };
}

const attachment: Row = { identifiedBy: "key", references: references.ATTACHMENT };
const definition: Row = {
  schema: "definition",
  references: references.DEFINITION,
  off: "archived show_in_getting_started",
};

const MODELS = [
  model("Collection", "collection", "collections", {
    schema: "collection",
    references: references.COLLECTION,
    off: "archived archived_directly is_sample is_remote_synced",
    order: `name description entity_id slug created_at archived type parent_id personal_owner_id namespace
      authority_level serdes/meta`,
  }),
  model("Card", "question", "collections", {
    schema: "card",
    needs: "creator_id visualization_settings",
    references: references.CARD,
    off: "archived archived_directly enable_embedding dataset",
    on: "collection_preview",
    defaults: { type: "question" },
    order: `name description entity_id created_at creator_id display archived collection_id collection_preview
      collection_position query_type dataset cache_ttl database_id table_id enable_embedding embedding_params
      made_public_by_id public_uuid parameters parameter_mappings dataset_query result_metadata
      visualization_settings card_schema serdes/meta`,
  }),
  model("Dashboard", "dashboard", "collections", {
    schema: "dashboard",
    needs: "creator_id",
    references: references.DASHBOARD,
    off: "archived archived_directly enable_embedding show_in_getting_started",
    on: "auto_apply_filters",
    defaults: { width: "fixed" },
    order: `name description entity_id created_at creator_id archived collection_id auto_apply_filters cache_ttl
      collection_position position enable_embedding embedding_params made_public_by_id public_uuid
      show_in_getting_started caveats points_of_interest parameters ordered_cards ordered_tabs serdes/meta`,
  }),
  model("Document", "document", "collections", {
    schema: "document",
    needs: "creator_id",
    references: references.DOCUMENT,
    off: "archived archived_directly",
  }),
  model("NativeQuerySnippet", "snippet", "collections", {
    schema: "snippet",
    needs: "creator_id",
    references: references.SNIPPET,
    off: "archived",
    order: "name description entity_id created_at",
  }),
  model("Timeline", "timeline", "collections", {
    schema: "timeline",
    needs: "creator_id",
    references: references.TIMELINE,
    off: "archived default",
  }),
  model("Action", "action", "collections", { schema: "action", references: references.ACTION, off: "archived" }),
  model("Metabot", "Metabot", "collections", {
    references: references.METABOT,
    order: "name description created_at entity_id updated_at serdes/meta",
  }),
  model("DataApp", "data app", "collections", { references: references.DATA_APP }),

  model("TransformTest", "transform test", "global", { references: references.TRANSFORM_TEST }),
  model("CuratedSearchEntry", "curated search entry", "global", { references: references.CURATED_ENTRY }),
  model("Transform", "transform", "global", { schema: "transform", references: references.TRANSFORM }),
  model("TransformJob", "transform job", "global", { schema: "transform-job", references: references.TRANSFORM_JOB }),
  model("TransformTag", "transform tag", "global"),
  model("PythonLibrary", "Python library", "global", {
    schema: "python-library",
    order: "language path source entity_id created_at serdes/meta",
  }),
  model("Glossary", "glossary term", "global", { identifiedBy: "term" }),
  model("EmbeddingTheme", "embedding theme", "global"),
  model("CustomVizPlugin", "visualization plugin", "global", { identifiedBy: "identifier" }),

  model("Database", "database", "data-model", {
    identifiedBy: "key",
    schema: "database",
    needs: "engine",
    references: references.DATABASE,
    off: "is_attached_dwh is_audit is_on_demand is_sample is_stub uploads_enabled",
    on: "auto_run_queries is_full_sync",
    order: `name description engine dbms_version created_at creator_id timezone auto_run_queries cache_ttl
      refingerprint is_full_sync is_on_demand is_sample is_audit is_attached_dwh metadata_sync_schedule
      cache_field_values_schedule settings options caveats points_of_interest initial_sync_status details serdes/meta`,
  }),
  model("Table", "table", "data-model", {
    identifiedBy: "key",
    schema: "table",
    needs: "active",
    references: references.TABLE,
    off: "is_defective_duplicate is_published is_upload show_in_getting_started",
    on: "active",
    order: `name display_name description created_at db_id schema entity_type active is_upload field_order
      visibility_type show_in_getting_started initial_sync_status points_of_interest caveats serdes/meta`,
  }),
  model("Field", "column", "data-model", {
    identifiedBy: "key",
    schema: "field",
    needs: "base_type",
    references: references.FIELD,
    off: "database_is_auto_increment database_required is_defective_duplicate json_unfolding",
    on: "active preview_display",
    order: `name display_name description created_at active visibility_type table_id database_type base_type
      effective_type semantic_type database_is_auto_increment database_required fk_target_field_id dimensions
      json_unfolding parent_id coercion_strategy preview_display position custom_position database_position
      has_field_values settings caveats points_of_interest nfc_path fingerprint_version last_analyzed fingerprint
      serdes/meta`,
  }),
  model("FieldValues", "values of", "field-values", { ...attachment, schema: "field-values", off: "has_more_values" }),
  model("FieldUserSettings", "settings of", "data-model", attachment),
  model("TableUserSettings", "settings of", "data-model", attachment),
  model("OsiAiContext", "AI context", "data-model", attachment),
  model("Dimension", "display values", "data-model", { references: references.DIMENSION }),
  model("Segment", "segment", "data-model", { ...definition, needs: "creator_id" }),
  model("Measure", "measure", "data-model", { ...definition, needs: "creator_id" }),
  // Up to Metabase 50, metrics were not cards.
  model("Metric", "metric", "data-model", definition),
  model("LegacyMetric", "metric", "data-model", definition),
  model("Channel", "channel", "data-model", { identifiedBy: "name", on: "active" }),
];

const BY_NAME = new Map<string, Model>(MODELS.map((row) => [row.name, row]));

export const MODEL_NAMES = MODELS.map(({ name }) => name);

/** An unknown model is carried along like any other, with the references that all models have. */
export function modelNamed(name: string): Model {
  return BY_NAME.get(name) ?? model(name as ModelName, name === "DashboardTab" ? "tab" : name, "global");
}
