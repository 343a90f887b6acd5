import { createHash } from "node:crypto";
import { asList, asMap, asText, type Data, isMap, mapsIn, sortedBy } from "../../base/data.js";
import type { ByModel, ModelName } from "../../content/model-name.js";
import { modelNamed } from "../../content/models.js";
import { labelSlug } from "../../content/slugs.js";
import { toLegacy } from "../../query/mbql/legacy.js";
import { steady } from "../../query/mbql/steady.js";

// Turns a row of the API into the document that serialization would export. References are still numeric ids.

/** From this release on, exports have MBQL 5, the layout by slugs, and no defaults. */
export const FIRST_LEAN = 60;

const ITEM = "name description created_at creator_id archived";
const SHARED = `${ITEM} archived_directly collection_id collection_position enable_embedding embedding_params embedding_type
  made_public_by_id public_uuid parameters`;
const DEFINITION = `${ITEM} table_id definition caveats points_of_interest show_in_getting_started how_is_this_calculated`;

/** The keys to export. Any other key is dropped, so that a new or secret key in a response never reaches a file. */
const KEYS: ByModel<string> = {
  Collection: `name description slug created_at archived archived_directly archive_operation_id type personal_owner_id
    namespace authority_level is_sample is_remote_synced parent_id`,
  Card: `${SHARED} display collection_preview query_type database_id table_id parameter_mappings dataset_query
    result_metadata visualization_settings card_schema metabase_version type dataset dashboard_id document_id source_card_id`,
  Dashboard: `${SHARED} auto_apply_filters position show_in_getting_started caveats points_of_interest width
    initially_published_at`,
  DashboardCard: `card_id action_id created_at row col size_x size_y dashboard_tab_id inline_parameters parameter_mappings
    visualization_settings`,
  DashboardTab: "name position created_at",
  Document: `name created_at updated_at creator_id archived archived_directly collection_id collection_position content_type
    document`,
  NativeQuerySnippet: `${ITEM} collection_id content template_tags`,
  Timeline: `${ITEM} collection_id icon default`,
  TimelineEvent: `${ITEM} icon timestamp timezone time_matters`,
  Action: `${ITEM} type model_id collection_id made_public_by_id public_uuid parameters parameter_mappings visualization_settings`,
  Segment: DEFINITION,
  Measure: DEFINITION,
  Metric: DEFINITION,
  LegacyMetric: DEFINITION,
  Database: `name description engine dbms_version created_at creator_id timezone auto_run_queries refingerprint is_full_sync
    is_on_demand is_sample is_audit is_attached_dwh is_stub metadata_sync_schedule cache_field_values_schedule settings caveats
    points_of_interest initial_sync_status provider_name router_database_id uploads_enabled uploads_schema_name
    uploads_table_prefix`,
  Table: `name display_name description created_at db_id schema entity_type active is_upload field_order visibility_type
    show_in_getting_started initial_sync_status points_of_interest caveats archived_at deactivated_at collection_id
    data_authority data_layer data_source database_require_filter is_published is_writable owner_email owner_user_id`,
  Field: `name display_name description created_at active visibility_type table_id database_type base_type effective_type
    semantic_type database_is_auto_increment database_required fk_target_field_id json_unfolding parent_id coercion_strategy
    preview_display position custom_position database_position has_field_values settings caveats points_of_interest nfc_path
    database_default database_indexed database_is_generated database_is_nullable database_is_pk database_partitioned`,
  Dimension: "name type created_at human_readable_field_id",
};
const KEY_LISTS = new Map(Object.entries(KEYS).map(([model, keys]) => [model, keys.split(/\s+/)]));

/** The keys that the API returns for a model. If an exported file lacks one, its value is null or the default. */
export function keysShown(model: ModelName): string[] {
  return KEY_LISTS.get(model) ?? [];
}

/**
 * The cases where an export leaves out other defaults than `Model.defaults`. `undefined` means that the key is always
 * written: a table cannot be inserted without `active`, and a collection without `archived_directly` stays in the trash
 * when its parent is restored.
 */
const EXPORT_DEFAULTS: ByModel<Data> = {
  Table: { active: undefined },
  Collection: { archived_directly: undefined },
  TimelineEvent: { archived: false },
};

const COLUMN_EDITS = [
  "name",
  "description",
  "display_name",
  "semantic_type",
  "fk_target_field_id",
  "settings",
  "visibility_type",
];
const NATIVE_COLUMN = [...COLUMN_EDITS, "base_type", "effective_type", "database_type", "field_ref", "id", "table_id"];

function pick(row: Data, keys: string[]): Data {
  return Object.fromEntries(keys.filter((key) => row[key] !== undefined).map((key) => [key, row[key]]));
}

/** The API answers in the report time zone; exports are in UTC. */
function inUtc(time: string): string {
  const [, seconds, fraction = "", offset] = /^(.*T\d\d:\d\d:\d\d)(\.\d+)?([+-]\d\d:\d\d)$/.exec(time) ?? [];
  const date = new Date(`${seconds}${offset}`);
  return Number.isNaN(date.getTime()) ? time : `${date.toISOString().slice(0, 19)}${fraction}Z`;
}

/** Rows from before 2022 may have no entity id. They get a stable one, hashed from their id and creation time. */
export function entityIdOf(model: ModelName, { entity_id, id, created_at }: Data): string {
  const seed = `${model} ${id} ${inUtc(`${created_at}`)}`;
  return asText(entity_id) || createHash("sha256").update(seed).digest("base64url").slice(0, 21);
}

export function parentOf({ location, parent_id }: Data): number | undefined {
  return Number(/(\d+)\/$/.exec(`${location}`)?.[1] ?? parent_id) || undefined;
}

export class Documents {
  private readonly isLean: boolean;

  constructor(private readonly version: number) {
    this.isLean = version >= FIRST_LEAN;
  }

  /** A database, table or field gets its `serdes/meta` later, once its natural key is known. */
  of(model: ModelName, row: Data): Data {
    const data = { ...this.picked(model, row), ...this.parts(model, row) };
    if (modelNamed(model).identifiedBy === "key") return this.trimmed(model, data);
    const id = entityIdOf(model, row);
    const label = (model === "Collection" && asText(row.slug)) || labelSlug(`${row.name}`);
    return this.trimmed(model, { ...data, entity_id: id, "serdes/meta": [{ id, label, model }] });
  }

  private picked(model: ModelName, row: Data): Data {
    const data = pick(row, keysShown(model));
    for (const [key, value] of Object.entries(data)) {
      if (typeof value === "string" && /_at$|^timestamp$/.test(key)) data[key] = inUtc(value);
    }
    if ("dataset_query" in data) data.dataset_query = this.query(data.dataset_query);
    if ("definition" in data) data.definition = this.query(data.definition, model !== "Measure");
    if (isMap(data.visualization_settings)) {
      data.visualization_settings = { column_settings: null, ...data.visualization_settings };
    }
    if (this.isLean && Array.isArray(data.parameters)) {
      data.parameters = mapsIn(data.parameters).map((parameter, position) => ({ ...parameter, position }));
    }
    return data;
  }

  private query(query: unknown, isBare = false): unknown {
    const portable = asMap(query).database === -1337 ? { ...asMap(query), database: "database/__virtual" } : query;
    return this.isLean ? steady(portable) : toLegacy(steady(portable), isBare);
  }

  private trimmed(model: ModelName, data: Data): Data {
    const defaults = { ...modelNamed(model).defaults, ...EXPORT_DEFAULTS[model] };
    const isKept = ([key, value]: [string, unknown]): boolean =>
      value !== undefined &&
      !(this.isLean && (value === null || (typeof value === "boolean" && value === defaults[key])));
    return Object.fromEntries(Object.entries(data).filter(isKept));
  }

  private inlined(model: ModelName, row: Data, more: Data = {}): Data {
    return this.trimmed(model, { ...this.picked(model, row), ...more });
  }

  private parts(model: ModelName, row: Data): Data {
    switch (model) {
      case "Collection":
        return { parent_id: parentOf(row) ?? null };
      case "Card":
        return this.card(row);
      case "Dashboard":
        return this.dashboard(row);
      case "Action":
        return this.action(row);
      case "Timeline":
        return {
          events: mapsIn(row.events).map((event) => this.inlined("TimelineEvent", event, pick(event, ["entity_id"]))),
        };
      case "Table":
        return { schema: row.schema || null };
      case "Field":
        return {
          dimensions: row.dimensions && mapsIn([row.dimensions].flat()).map((item) => this.of("Dimension", item)),
        };
      default:
        return this.isLean && asMap(row.definition).database ? { table_id: undefined } : {};
    }
  }

  private card({ dataset_query, result_metadata, type }: Data): Data {
    const query = asMap(dataset_query);
    const columns = steady(result_metadata);
    if (!this.isLean) return { result_metadata: columns };
    const isNative = query.type === "native" || "native" in asMap(asList(query.stages)[0]);
    const modelKeys = isNative ? [...COLUMN_EDITS, "id"] : COLUMN_EDITS;
    const kept = type === "model" ? modelKeys : isNative && NATIVE_COLUMN;
    const implied = { database_id: undefined, table_id: undefined, query_type: undefined, source_card_id: undefined };
    return {
      ...(query.database !== undefined && implied),
      result_metadata:
        kept && asList(columns).length > 0 ? mapsIn(columns).map((column) => pick(column, kept)) : undefined,
    };
  }

  private dashboard(row: Data): Data {
    const step = (model: ModelName, item: Data): Data => ({ id: entityIdOf(model, item), model });
    const tabs = mapsIn(row.tabs ?? row.ordered_tabs);
    const inlined = (model: ModelName, item: Data, more: Data = {}): Data => {
      const tab = tabs.filter(({ id }) => model === "DashboardCard" && id === item.dashboard_tab_id);
      const meta = [step("Dashboard", row), ...tab.map((parent) => step("DashboardTab", parent)), step(model, item)];
      return this.inlined(model, item, { ...more, entity_id: entityIdOf(model, item), "serdes/meta": meta });
    };
    const tiles = mapsIn(row.dashcards ?? row.ordered_cards).map((tile) =>
      inlined("DashboardCard", tile, {
        series: mapsIn(tile.series).map(({ id }, position) => ({ card_id: id, position })),
      }),
    );
    const isOld = this.version < 48 || "ordered_cards" in row;
    return {
      [isOld ? "ordered_tabs" : "tabs"]: tabs.map((tab) => inlined("DashboardTab", tab)),
      [isOld ? "ordered_cards" : "dashcards"]: sortedBy(tiles, ({ entity_id }) => `${entity_id}`),
    };
  }

  /** The API merges the details of each action type into the row, and generates an implicit action's parameters. */
  private action(row: Data): Data {
    const of = (type: string, part: Data): Data[] => (row.type === type ? [part] : []);
    return {
      query: of("query", { database_id: row.database_id, dataset_query: this.query(row.dataset_query) }),
      implicit: of("implicit", pick(row, ["kind"])),
      http: of("http", pick(row, ["template", "response_handle", "error_handle"])),
      ...(row.type === "implicit" && { parameters: [] }),
    };
  }
}
