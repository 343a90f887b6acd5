// What each GET of Metabase 63's free edition answers an administrator: what it filters, adds and infers.
// A route gives undefined for 404 and FORBIDDEN for 403. Queries are served in the dialect that the export has.
import { asAnswered, LINKED_MODELS } from "./api-stand-in.references.js";

export const FORBIDDEN = Symbol("403");

const pick = (row, names) => Object.fromEntries(names.split(" ").map((name) => [name, row[name] ?? null]));
const answered = (query) => (query?.stages ? asAnswered(query) : query);
const SEARCHABLE = /^type\/(Text|TextLike|UUID|IPAddress|MongoBSONID|MySQLEnum|PostgresEnum)$/;
const ITEM_MODELS = { question: "card", model: "dataset", metric: "metric" };

function warehouseRoutes(rows) {
  const where = (model, key, id) => rows.all(model).filter((row) => row[key] === id);
  const live = (model, table) => where(model, "table_id", table.id).filter((row) => !row.archived);
  const stored = ({ is_defective_duplicate, unique_field_helper, unique_table_helper, ...row }) => row;
  const database = (row) => ({ ...row, details: { host: "warehouse.invalid", password: "**MetabasePass**" } });
  const table = (row) => ({ ...stored(row), schema: row.schema ?? "" });
  const tablesOf = ({ id }) => where("Table", "db_id", id).filter((row) => row.active);
  const fieldsOf = ({ id }) =>
    where("Field", "table_id", id).filter((row) => row.active && row.visibility_type !== "retired");
  const withDimensions = (row) => ({ ...row, dimensions: where("Dimension", "field_id", row.id).slice(-1) });

  function inferred(row) {
    const fallback = SEARCHABLE.test(row.effective_type ?? row.base_type) ? "search" : "none";
    const has = row.has_field_values === "auto-list" ? "list" : (row.has_field_values ?? fallback);
    return { ...stored(row), has_field_values: has };
  }
  function field(row) {
    const target = row.semantic_type === "type/FK" && rows.get("Field", row.fk_target_field_id);
    return { ...inferred(row), target: target ? inferred(target) : null };
  }
  /** The database of usage analytics cannot be read without a licence. */
  function read(row, databaseId, present) {
    return row && (rows.get("Database", databaseId(row)).is_audit ? FORBIDDEN : present(row));
  }
  const readDatabase = (id, present) => read(rows.get("Database", id), (row) => row.id, present);
  const readTable = (id, present) => read(rows.get("Table", id), (row) => row.db_id, present);
  const visibleFields = (row, all) => fieldsOf(row).filter((one) => all || one.visibility_type !== "sensitive");

  return {
    database(query) {
      const data = rows.all("Database").filter((row) => !row.is_stub && !row.router_database_id);
      const shown = data.filter((row) => !row.is_audit || query.include_analytics).map(database);
      const tables = (row) => ({
        ...row,
        tables: tablesOf(row)
          .filter((one) => !one.visibility_type)
          .map(stored),
      });
      return { data: query.include === "tables" ? shown.map(tables) : shown, total: shown.length };
    },
    "database/:id": (_, id) => readDatabase(id, database),
    "database/:id/metadata": ({ include_hidden: all, skip_fields: skip }, id) =>
      readDatabase(id, (row) => {
        if (row.router_database_id) return undefined;
        const tables = tablesOf(row).filter((one) => all || !one.visibility_type);
        const fields = (one) => (skip ? {} : { fields: visibleFields(one, all).map(field) });
        const whole = (one) => ({ ...table(one), ...fields(one), segments: live("Segment", one), metrics: [] });
        return { ...database(row), tables: tables.map(whole) };
      }),
    table: () =>
      rows
        .all("Database")
        .filter((db) => !db.is_audit)
        .flatMap((db) => tablesOf(db).map((row) => ({ ...table(row), db: database(db) }))),
    "table/:id": (_, id) => readTable(id, (row) => ({ ...table(row), db: database(rows.get("Database", row.db_id)) })),
    "table/:id/query_metadata": (query, id) =>
      readTable(id, (row) => {
        const fields = visibleFields(row, query.include_sensitive_fields);
        const shown = fields.filter((one) => query.include_hidden_fields || one.visibility_type !== "hidden");
        return {
          ...table(row),
          db: rows.get("Database", row.db_id),
          fields: shown.map((one) => ({ ...withDimensions(field(one)), name_field: null })),
          segments: live("Segment", row),
          measures: live("Measure", row),
          metrics: [],
        };
      }),
    "field/:id"(_, id) {
      const row = rows.get("Field", id);
      const within = (one) => ({ ...stored(one), db: database(rows.get("Database", one.db_id)) });
      return row && readTable(row.table_id, (one) => ({ ...withDimensions(field(row)), table: within(one) }));
    },
  };
}

function contentRoutes(rows, { publicSharing }) {
  const where = (model, test) => rows.all(model).filter(test);
  const homeOf = (row) => rows.get("Collection", row.collection_id);
  const isReadable = (row) => homeOf(row)?.namespace !== "analytics";
  const isInLiveCollection = (row) => !homeOf(row)?.archived;
  const listed = (model, archived) => where(model, (row) => row.archived === Boolean(archived) && isReadable(row));
  const read = (model, id, present) => {
    const row = rows.get(model, id);
    return row && (isReadable(row) ? present(row) : FORBIDDEN);
  };
  const ROOT = { id: "root", name: "Our analytics", authority_level: null, parent_id: null, can_write: true };

  const user = (row) => ({ ...pick(row, "id email is_superuser"), first_name: null, last_name: null });
  const created = (row) => ({ ...row, creator: row.creator_id ? user(rows.get("User", row.creator_id)) : null });
  const shared = (row) => (publicSharing ? row : { ...row, public_uuid: null });
  const withQuery = (key) => (row) => (row[key] ? { ...row, [key]: answered(row[key]) } : row);
  const placed = (row, root = null) => {
    const { parent_id: _, ...collection } = homeOf(row) ?? {};
    return { ...row, collection: row.collection_id ? collection : root };
  };
  const inTrash = (row) => (row.archived_directly ? { ...row, collection_id: rows.trash.id } : row);
  const card = (row) => shared(withQuery("dataset_query")(row));
  const definition = (row) => created(withQuery("definition")(row));
  const collection = (row) => {
    const top = rows.get("Collection", row.location.split("/")[1]) ?? row;
    const name = row.personal_owner_id && `${rows.get("User", row.personal_owner_id).email}'s Personal Collection`;
    const generated = name && { name, slug: name.toLowerCase().replace(/\W/g, "_") };
    return { ...row, ...generated, is_personal: top.personal_owner_id !== null, can_write: true, can_delete: false };
  };

  /** A link's target is described afresh on every read. */
  function withLink(settings) {
    const { model, id } = settings?.link?.entity ?? {};
    const target = LINKED_MODELS[model] && rows.get(LINKED_MODELS[model], id);
    if (!target) return settings;
    const entity = { model, ...pick(target, "id name description collection_id display db_id") };
    if (model === "table") Object.assign(entity, { name: target.display_name, collection_id: null });
    return { ...settings, link: { ...settings.link, entity } };
  }

  function tilesOf({ id }) {
    const isShown = (one) => !one?.archived || (one.dashboard_id !== null && !one.archived_directly);
    const tiles = where("DashboardCard", (row) => row.dashboard_id === id && isShown(rows.get("Card", row.card_id)));
    const abridged = "id name description display dataset_query type database_id visualization_settings collection_id";
    return tiles
      .toSorted((a, b) => Date.parse(a.created_at) - Date.parse(b.created_at))
      .map((row) => ({
        ...row,
        collection_authority_level: null,
        card: row.card_id ? card(rows.get("Card", row.card_id)) : null,
        ...(row.action_id && { action: action(rows.get("Action", row.action_id)) }),
        series: (row.series ?? []).map((one) => pick(card(rows.get("Card", one)), abridged)),
        visualization_settings: withLink(row.visualization_settings),
      }));
  }

  function timeline(row, { include, archived }) {
    const events = where("TimelineEvent", (one) => one.timeline_id === row.id && (archived || !one.archived));
    return { ...created(placed(row, ROOT)), ...(include === "events" && { events: events.map(created) }) };
  }

  /** An implicit action is answered with a parameter and a form field for each column of its model's table. */
  function action(row) {
    if (row.type !== "implicit") return created(card(row));
    const model = rows.get("Card", row.model_id);
    const fields = where("Field", (one) => one.table_id === model.table_id && one.active);
    const ids = fields
      .filter((one) => row.kind !== "row/delete" || one.semantic_type === "type/PK")
      .map((one) => one.name.toLowerCase());
    const saved = (id) => row.parameters?.find((parameter) => parameter.id === id);
    const form = (id, order) => [id, { id, hidden: false, ...row.visualization_settings?.fields?.[id], order }];
    const inferred = ids.length > 0 && {
      parameters: ids.map((id) => ({ id, target: ["variable", ["template-tag", id]], ...saved(id), type: "text" })),
      visualization_settings: { ...row.visualization_settings, fields: Object.fromEntries(ids.map(form)) },
    };
    return created(shared({ ...row, database_id: model.database_id, ...inferred }));
  }

  /** What was trashed by itself is listed in the trash alone, and a document's cards nowhere. */
  function items(query, home) {
    const isTrash = home === rows.trash;
    const archived = Boolean(query.archived || home?.archived || isTrash);
    const isHere = (row, place = row.collection_id) =>
      row.archived === archived &&
      (isTrash ? row.archived_directly : place === (home?.id ?? null) && !row.archived_directly);
    const isShown = (row) => !row.document_id && (!row.dashboard_id || query.show_dashboard_questions);
    const summary = (model) => (row) => ({ ...pick(row, "id name entity_id collection_id archived"), model });
    const isFolder = (row) => row !== rows.trash && row.namespace === (home?.namespace ?? query.namespace ?? null);
    const all = [
      ...where("Collection", (row) => isFolder(row) && isHere(row, row.parent_id)).map(summary("collection")),
      ...where("Card", (row) => isHere(row) && isShown(row)).map((row) => summary(ITEM_MODELS[row.type])(row)),
      ...where("Dashboard", (row) => isHere(row)).map(summary("dashboard")),
      ...where("Document", (row) => isHere(row)).map(summary("document")),
      ...where("Timeline", (row) => isHere(row)).map(summary("timeline")),
    ].filter(({ model }) => query.models.length === 0 || query.models.includes(model));
    const offset = Number(query.offset ?? 0);
    return { data: all.slice(offset, offset + Number(query.limit ?? all.length)), total: all.length };
  }

  const timelinesIn = (query, id) =>
    listed("Timeline", query.archived)
      .filter((row) => row.collection_id === id)
      .map((row) => timeline(row, { include: query.include }));
  const readCollection = (id, present) =>
    read("Collection", id, (row) => (row.namespace === "analytics" ? FORBIDDEN : present(row)));

  return {
    collection({ archived = false, namespace = null }) {
      const isListed = (row) => (row === rows.trash ? archived : row.archived === archived);
      const found = where("Collection", (row) => row.namespace === namespace && isListed(row)).map(collection);
      return archived ? found : [ROOT, ...found];
    },
    "collection/root": () => ROOT,
    "collection/trash": () => collection(rows.trash),
    "collection/:id": (_, id) => readCollection(id, collection),
    "collection/root/items": (query) => items(query),
    "collection/:id/items": (query, id) => readCollection(id, (row) => items(query, row)),

    card: ({ f }) => listed("Card", f === "archived").map((row) => created(placed(card(row)))),
    "card/:id": (_, id) => read("Card", id, (row) => inTrash(created(placed(card(row), ROOT)))),
    dashboard: ({ f }) => listed("Dashboard", f === "archived").map((row) => created(shared(row))),
    "dashboard/:id": (_, id) =>
      read("Dashboard", id, (row) => {
        const tabs = where("DashboardTab", (tab) => tab.dashboard_id === row.id).sort(
          (a, b) => a.position - b.position,
        );
        return inTrash(placed(shared({ ...row, tabs, dashcards: tilesOf(row), param_fields: {} }), ROOT));
      }),
    document: () => ({ items: listed("Document").filter(isInLiveCollection).map(shared).map(created) }),
    "document/:id": (_, id) => read("Document", id, (row) => created(shared(row))),

    timeline: (query) =>
      listed("Timeline", query.archived)
        .filter(isInLiveCollection)
        .map((row) => timeline(row, query)),
    "timeline/:id": (query, id) => read("Timeline", id, (row) => timeline(row, query)),
    "timeline/collection/root": (query) => timelinesIn(query, null),
    "timeline/collection/:id": (query, id) => readCollection(id, (row) => timelinesIn(query, row.id)),

    "native-query-snippet": ({ archived }) => listed("NativeQuerySnippet", archived).map(created),
    "native-query-snippet/:id": (_, id) => read("NativeQuerySnippet", id, created),
    segment: () => listed("Segment").map(definition),
    "segment/:id": (_, id) => read("Segment", id, definition),
    measure: () => listed("Measure").map(definition),
    "measure/:id": (_, id) => read("Measure", id, definition),
    glossary: () => ({ data: rows.all("Glossary").map(created) }),

    action({ "model-id": id }) {
      const isListed = (model) => model.type === "model" && !model.archived && isInLiveCollection(model);
      const isWanted = (model) => (id ? model.id === Number(id) : isListed(model));
      return where("Action", (row) => !row.archived && isWanted(rows.get("Card", row.model_id))).map(action);
    },
    "action/:id": (_, id) => read("Action", id, (row) => (row.archived ? undefined : action(row))),

    // The list has people alone: neither the users behind API keys nor Metabase's internal one.
    user: () => ({ data: where("User", ({ email }) => !/@api-key\.invalid$|^internal@/.test(email)).map(user) }),
    "user/current": () => user(rows.admin),
    "user/:id": (_, id) => read("User", id, user),
  };
}

export function routesOf(rows, { version = 63, publicSharing = true }) {
  return {
    "session/properties": () => ({ version: { tag: `v0.${version}.0` }, "enable-public-sharing": publicSharing }),
    ...warehouseRoutes(rows),
    ...contentRoutes(rows, { publicSharing }),
  };
}
