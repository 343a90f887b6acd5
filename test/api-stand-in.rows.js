// Loads an export into the rows that the application database of Metabase 63 would hold for it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { inColumns, inDocument, inParameters, inQuery, inSettings, keyOf } from "./api-stand-in.references.js";

const columns = (nullable, off = "", rest = {}) => ({
  ...Object.fromEntries((nullable.match(/\w+/g) ?? []).map((name) => [name, null])),
  ...Object.fromEntries((off.match(/\w+/g) ?? []).map((name) => [name, false])),
  ...rest,
});
const SHARED = "description collection_id collection_position public_uuid made_public_by_id embedding_params";

/** Each model's columns that a file may leave out: those that are then null, those that are false, and the others. */
const COLUMNS = {
  Collection: columns(
    "description type namespace authority_level personal_owner_id archived_directly archive_operation_id parent_id",
    "archived is_sample is_remote_synced",
  ),
  Card: columns(
    `${SHARED} embedding_type dashboard_id document_id metabase_version cache_ttl initially_published_at legacy_query`,
    "archived archived_directly enable_embedding",
    { type: "question", collection_preview: true, view_count: 3, last_used_at: "2026-07-01T00:00:00Z" },
  ),
  Dashboard: columns(
    `${SHARED} embedding_type caveats points_of_interest position cache_ttl initially_published_at`,
    "archived archived_directly enable_embedding show_in_getting_started",
    { auto_apply_filters: true, width: "fixed", view_count: 3, last_viewed_at: "2026-07-01T00:00:00Z" },
  ),
  DashboardTab: {},
  DashboardCard: columns("card_id action_id dashboard_tab_id", "", { inline_parameters: [] }),
  Document: columns("collection_id collection_position public_uuid made_public_by_id", "archived archived_directly", {
    view_count: 3,
  }),
  NativeQuerySnippet: columns("description collection_id template_tags", "archived"),
  Timeline: columns("description collection_id", "archived default"),
  TimelineEvent: columns("description", "archived"),
  Action: columns("description public_uuid made_public_by_id", "archived"),
  Segment: columns("description caveats points_of_interest", "archived show_in_getting_started"),
  Measure: columns("description dimensions dimension_mappings", "archived"),
  Glossary: {},
  Database: columns(
    `description caveats points_of_interest creator_id dbms_version timezone refingerprint settings provider_name
      router_database_id uploads_schema_name uploads_table_prefix cache_ttl`,
    "is_attached_dwh is_audit is_on_demand is_sample is_stub uploads_enabled",
    { auto_run_queries: true, is_full_sync: true, initial_sync_status: "complete" },
  ),
  Table: columns(
    `description schema entity_type visibility_type caveats points_of_interest database_require_filter is_writable
      data_source data_layer owner_email owner_user_id archived_at deactivated_at collection_id transform_id
      estimated_row_count`,
    "is_published is_upload show_in_getting_started transform_target",
    { active: true, view_count: 3 },
  ),
  Field: columns(
    `description caveats points_of_interest coercion_strategy semantic_type effective_type has_field_values settings
      nfc_path parent_id fk_target_field_id database_default database_indexed database_is_generated
      database_is_nullable database_is_pk database_partitioned fingerprint last_analyzed`,
    "database_is_auto_increment database_required json_unfolding",
    { active: true, preview_display: true, fingerprint_version: 5 },
  ),
  Dimension: columns("human_readable_field_id"),
  Transform: {},
  User: {},
};

const FOREIGN_KEYS = {
  action_id: "Action",
  card_id: "Card",
  collection_id: "Collection",
  creator_id: "User",
  dashboard_id: "Dashboard",
  dashboard_tab_id: "DashboardTab",
  database_id: "Database",
  db_id: "Database",
  document_id: "Document",
  fk_target_field_id: "Field",
  human_readable_field_id: "Field",
  made_public_by_id: "User",
  model_id: "Card",
  personal_owner_id: "User",
  router_database_id: "Database",
  table_id: "Table",
  transform_id: "Transform",
};
const NESTED = {
  tabs: ["DashboardTab", "dashboard_id"],
  dashcards: ["DashboardCard", "dashboard_id"],
  events: ["TimelineEvent", "timeline_id"],
  dimensions: ["Dimension", "field_id"],
};
const CONVERTED = {
  dataset_query: inQuery,
  definition: inQuery,
  parameter_mappings: inQuery,
  parameters: inParameters,
  visualization_settings: inSettings,
  result_metadata: inColumns,
  document: inDocument,
};
/**
 * Numbers start far apart, so that a stale number in an export, or one of another model, finds nothing. Tables start
 * low, because the export tries the gaps in their numbers.
 */
const FIRST_IDS = { Card: 1e5, Dashboard: 2e5, DashboardTab: 3e5, Database: 4e5, Table: 40, Field: 1e6 };
const CREATED = "2026-01-01T00:00:00Z";

export class Rows {
  /** The entity ids and natural keys, as JSON, of what the export mentions but does not hold. */
  invented = new Set();
  #rows = new Map(Object.keys(COLUMNS).map((model) => [model, new Map()]));
  #ids = new Map();
  #unfilled = new Map();

  constructor(folder) {
    this.trash = this.#add("Collection", "trashtrashtrashtrasht", { name: "Trash", slug: "trash", type: "trash" });
    this.admin = this.#add("User", "admin@stand-in.invalid", { email: "admin@stand-in.invalid", is_superuser: true });
    for (const path of readdirSync(folder, { recursive: true }).sort()) {
      if (!path.endsWith(".yaml") || /(^|[\\/])\._/.test(path)) continue;
      const data = parse(readFileSync(join(folder, path), "utf8"), { uniqueKeys: false, logLevel: "error" });
      const meta = data?.["serdes/meta"];
      if (meta && COLUMNS[meta.at(-1).model]) this.#load(meta.at(-1).model, keyOf(meta), data);
    }
    this.#addWhatNoExportHas();
    for (const [model, key] of this.#unfilled.values()) this.#invent(model, key);
    for (const row of this.all("Collection")) row.location = this.#locationOf(row);
  }

  all(model) {
    return [...this.#rows.get(model).values()];
  }

  get(model, id) {
    return this.#rows.get(model).get(Number(id));
  }

  /** By entity id, name or natural key. */
  find(model, key) {
    return this.#rows.get(model)?.get(this.#ids.get(JSON.stringify([model, key])));
  }

  idOf = (model, given) => {
    if (given == null || typeof given === "number") return given ?? null;
    const key = model === "DashboardTab" && Array.isArray(given) ? given.at(-1) : given;
    const name = JSON.stringify([model, key]);
    if (!this.#ids.has(name)) {
      const rows = this.#rows.get(model);
      const id = (FIRST_IDS[model] ?? 0) + rows.size + 1;
      rows.set(id, { id });
      this.#ids.set(name, id);
      this.#unfilled.set(name, [model, given]);
    }
    return this.#ids.get(name);
  };

  #add(model, key, values) {
    const row = this.get(model, this.idOf(model, key));
    this.#unfilled.delete(JSON.stringify([model, key]));
    const identity = typeof key === "string" && !["Database", "User", "Glossary"].includes(model) && { entity_id: key };
    return Object.assign(row, COLUMNS[model], { updated_at: CREATED }, identity, values);
  }

  #load(model, key, data, parent = {}) {
    if (model === "Transform") return this.#add(model, key, { name: data.name });
    const { "serdes/meta": _, query, http, implicit, ...stored } = data;
    const values = { ...parent };
    for (const [name, value] of Object.entries({ ...stored, ...query?.[0], ...http?.[0], ...implicit?.[0] })) {
      const target = name === "parent_id" ? model : FOREIGN_KEYS[name];
      if (target) {
        values[name] = this.idOf(target, value);
      } else if (name === "series") {
        const series = (value ?? []).toSorted((a, b) => a.position - b.position);
        values.series = series.map((one) => this.idOf("Card", one.card_id));
      } else if (!NESTED[name] && name !== "serdes/meta") {
        values[name] = CONVERTED[name] && model !== "Glossary" ? CONVERTED[name](value, this.idOf) : value;
      }
    }
    const row = this.#add(model, key, values);
    this.#derive(model, row);
    for (const [name, [child, link]] of Object.entries(NESTED)) {
      for (const [index, item] of (data[name] ?? []).entries()) {
        this.#load(child, item.entity_id ?? [key, index], item, { [link]: row.id });
      }
    }
    return row;
  }

  /** The columns that 63 does not export, because it works them out from the query. */
  #derive(model, row) {
    const query = row.dataset_query ?? row.definition;
    if (!["Card", "Segment", "Measure"].includes(model) || !query) return;
    let first = query.stages?.[0] ?? query.query ?? query;
    while (first["source-query"]) first = first["source-query"];
    const source = first["source-table"];
    row.table_id ??= typeof source === "number" ? source : null;
    if (model !== "Card") return;
    row.database_id ??= query.database ?? null;
    row.query_type ??= "native" in first ? "native" : "query";
    row.source_card_id ??= first["source-card"] ?? (typeof source === "string" ? Number(source.slice(6)) : null);
    row.result_metadata ??= null;
  }

  /** A personal collection with a question, and the sample database. An export that holds them is wrong. */
  #addWhatNoExportHas() {
    const owner = { name: "Personal Collection", slug: "personal", personal_owner_id: this.admin.id };
    this.personal = this.#add("Collection", "personalpersonalperso", owner);
    this.#add("Card", "privateprivateprivate", this.#privateItem("Private question"));
    const sample = this.#add("Database", "Stand-in Sample", { name: "Stand-in Sample", engine: "sqlite" });
    sample.is_sample = true;
    this.#add("Table", [sample.name, null, "people"], { name: "people", db_id: sample.id });
  }

  #privateItem(name) {
    const place = { collection_id: this.personal.id, creator_id: this.admin.id, created_at: CREATED };
    return { name, ...place, display: "table", dataset_query: {}, visualization_settings: {}, parameters: [] };
  }

  /** As on import, a missing database is a stub, and a missing table or field is inactive. Content is private. */
  #invent(model, key) {
    if (model === "User") return this.#add(model, key, { email: key, is_superuser: false });
    this.invented.add(JSON.stringify(model === "Database" ? [key] : key));
    if (model === "Database") return this.#add(model, key, { name: key, engine: "postgres", is_stub: true });
    if (model === "Table") {
      return this.#add(model, key, {
        name: key[2],
        schema: key[1],
        db_id: this.idOf("Database", key[0]),
        active: false,
      });
    }
    if (model === "Field") {
      const table_id = this.idOf("Table", key.slice(0, 3));
      const parent_id = key.length > 4 ? this.idOf("Field", key.slice(0, -1)) : null;
      const types = { base_type: "type/*", database_type: "NULL" };
      return this.#add(model, key, { name: key.at(-1), table_id, parent_id, ...types, active: false });
    }
    if (model === "DashboardTab") {
      const [dashboard, tab] = Array.isArray(key) ? key : [null, key];
      return this.#add(model, tab, { name: tab, position: 0, dashboard_id: this.idOf("Dashboard", dashboard) });
    }
    return this.#add(model, key, model === "Collection" ? { name: key, slug: "absent" } : this.#privateItem(key));
  }

  #locationOf({ parent_id: parent }) {
    return parent ? `${this.#locationOf(this.get("Collection", parent))}${parent}/` : "/";
  }
}
