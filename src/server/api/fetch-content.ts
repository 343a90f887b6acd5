import { type Data, detached, isMap, mapsIn } from "../../base/data.js";
import { MbtreeError, UsageError } from "../../base/errors.js";
import { isOneOf, type ModelName } from "../../content/model-name.js";
import type { ExportRequest } from "../download-export.js";
import type { Reader } from "./reader.js";
import type { Rows } from "./rows.js";

const PAGE = 1000;
const CARD_KINDS = ["card", "dataset", "metric"];
/** The collections of each namespace have a list of their own. */
export const NAMESPACES = ["snippets", "transforms", "shared-tenant-collection", "tenant-specific"];

/** The list endpoints that every server has, each from the version in `since`. */
const EXPECTED_LISTS: { model: ModelName; route: string; noun: string; since: number }[] = [
  { model: "Segment", route: "segment", noun: "segments", since: 0 },
  { model: "NativeQuerySnippet", route: "native-query-snippet", noun: "snippets", since: 36 },
  { model: "Timeline", route: "timeline", noun: "timelines", since: 43 },
  { model: "Action", route: "action", noun: "actions", since: 46 },
  { model: "Document", route: "document", noun: "documents", since: 58 },
  { model: "Measure", route: "measure", noun: "measures", since: 59 },
];

/** Fetches collections and all that lives in them. */
export class ContentFetcher {
  /** The numeric ids of the collections that `--collection` names. */
  readonly named: number[] = [];
  readonly notes: string[] = [];
  /** The models whose list endpoint answered 404, although this version of Metabase has it. */
  readonly unfetched = new Set<ModelName>();
  /** The exported collections that can hold cards, dashboards and timelines. */
  private readonly itemCollections: number[] = [];
  private trash: number | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly rows: Rows,
    private readonly request: ExportRequest,
  ) {}

  async fetch(): Promise<void> {
    await this.collections();
    if (this.request.collections !== false || this.named.length > 0) {
      await this.cards();
      await this.dashboards();
      await this.lists("NativeQuerySnippet", "native-query-snippet");
      await this.timelines();
      await this.actions();
      await this.fetchWithUnlisted("Document", "document");
    }
    await this.fetchWithUnlisted("Segment", "segment");
    await this.fetchWithUnlisted("Measure", "measure");
    const { metricModel } = this.rows;
    if (metricModel !== "Card") {
      await this.fetchWithUnlisted(metricModel, metricModel === "Metric" ? "metric" : "legacy-metric");
    }
    await this.fetchReferenced();
    for (const { model, route, noun, since } of EXPECTED_LISTS) {
      if (!this.reader.notFound.has(route) || this.rows.version < since) continue;
      this.unfetched.add(model);
      this.notes.push(
        `The ${noun} were not fetched, because api/${route} answered HTTP 404. The export lacks them, and none is pruned. Check whether a proxy blocks that path.`,
      );
    }
  }

  /** Whether the items of this collection are exported. `undefined` is the root collection. */
  isInScope(collection: number | undefined): boolean {
    const chain = this.rows.withAncestors(collection);
    if (this.named.length > 0) return chain.some((id) => this.named.includes(id));
    return !chain.some((id) => this.rows.all("Collection").get(id)?.isLeftOutOfExports);
  }

  private take(model: ModelName, given: Data): void {
    // Read by id, a trashed item has the trash as its `collection_id`. The root's id is "root".
    const { archived_directly, collection } = given;
    const row =
      archived_directly && isMap(collection) ? { ...given, collection_id: Number(collection.id) || null } : given;
    const isPlaced = isOneOf(model, "Card", "Dashboard", "Timeline", "Document");
    const home =
      model === "Action"
        ? this.rows.all("Card").get(Number(row.model_id))?.home
        : Number(row.collection_id) || undefined;
    const isWanted = isPlaced || model === "Action" ? this.isInScope(home) : true;
    this.rows[isWanted ? "keep" : "register"](model, row);
  }

  private async collections(): Promise<void> {
    const { reader, rows } = this;
    const found = new Map<number, Data>();
    const note = (row: Data): unknown => found.set(Number(row.id), detached(row));
    if (!(await reader.list("collection", note))) {
      throw new MbtreeError("The server gives no list of collections. Check --url and its path prefix, and the key.");
    }
    const queries = NAMESPACES.flatMap((name) => [`namespace=${name}`, `namespace=${name}&archived=true`]);
    for (const query of ["archived=true", ...queries]) await reader.list(`collection?${query}`, note);
    for (const row of found.values()) rows.register("Collection", row);
    for (const given of this.request.collection ?? []) {
      const text = given.replace(/^eid:/, "");
      const id = [...rows.all("Collection")].find(
        ([number, { entityId }]) => `${number}` === text || entityId === text,
      )?.[0];
      if (id === undefined) throw new UsageError(`The server has no collection "${given}" that this key may see.`);
      this.named.push(id);
    }
    const ancestors = new Set(this.named.flatMap((id) => rows.withAncestors(id)));
    for (const [id, row] of found) {
      const isWanted = this.isInScope(id) || ancestors.has(id) || row.namespace === "snippets";
      if (row.type === "trash") this.trash = id;
      if (isWanted && row.type !== "trash") rows.keep("Collection", row);
      if (!row.namespace && this.isInScope(id)) this.itemCollections.push(id);
    }
  }

  /** Finds the ids of the items of these kinds, collection by collection. The values of the map are empty. */
  private async items(kinds: string[]): Promise<Map<number, Data>> {
    const found = new Map<number, Data>();
    const root = this.isInScope(undefined) ? ["root"] : [];
    // An item that was trashed directly, and not with its collection, is listed only in the trash.
    const itemCollections = [...new Set([...root, ...this.itemCollections, ...(this.trash ? [this.trash] : [])])];
    const query = `${kinds.map((kind) => `models=${kind}`).join("&")}&show_dashboard_questions=true&limit=${PAGE}`;
    await this.reader.each("Listing collections", itemCollections, async (place) => {
      for (const archived of [false, true]) {
        const seen = new Set<string>();
        for (let offset = 0; seen.size === offset; offset += PAGE) {
          await this.reader.list(`collection/${place}/items?${query}&offset=${offset}&archived=${archived}`, (item) => {
            seen.add(`${item.model}${item.id}`);
            if (kinds.includes(`${item.model}`)) found.set(Number(item.id), {});
          });
        }
      }
    });
    return found;
  }

  private async cards(): Promise<void> {
    const { reader, rows } = this;
    const take = (row: Data): void => this.take("Card", row);
    if ((await reader.tryList("card", take)) && (await reader.tryList("card?f=archived", take))) return;
    this.notes.push("The list of cards failed, so they were fetched collection by collection.");
    // No collection lists the cards that belong to a document.
    rows.incomplete.add("Card");
    const ids = [...(await this.items(CARD_KINDS)).keys()].filter((id) => !rows.all("Card").has(id));
    await reader.each("Fetching cards", ids, async (id) => {
      const row = await reader.item(`card/${id}`);
      if (row) take(row);
    });
  }

  private async dashboards(): Promise<void> {
    const { reader, rows } = this;
    let listed = new Map<number, Data>();
    const note = (row: Data): void => {
      rows.register("Dashboard", row);
      // Read by id, a trashed dashboard claims to be in the trash.
      const place = "collection_id" in row ? { collection_id: row.collection_id } : {};
      if (this.isInScope(Number(row.collection_id) || undefined)) listed.set(Number(row.id), place);
    };
    if (!((await reader.tryList("dashboard", note)) && (await reader.tryList("dashboard?f=archived", note)))) {
      listed = new Map([...(await this.items(["dashboard"])), ...listed]);
    }
    await reader.each("Fetching dashboards", [...listed], async ([id, place]) => {
      const row = await reader.item(`dashboard/${id}`);
      if (row) this.take("Dashboard", { ...row, ...place });
    });
  }

  private async lists(model: ModelName, route: string): Promise<void> {
    const take = (row: Data): void => this.take(model, row);
    const isListed = (await this.reader.list(route, take)) && (await this.reader.list(`${route}?archived=true`, take));
    if (!isListed) this.rows.incomplete.add(model);
  }

  /** The list lacks the actions of trashed models. Up to Metabase 63, no endpoint returns an archived action. */
  private async actions(): Promise<void> {
    await this.lists("Action", "action");
    await this.reader.probeGaps("action", this.rows.all("Action"), (row) => this.take("Action", row));
    this.rows.incomplete.add("Action");
  }

  private async timelines(): Promise<void> {
    const listed = new Map<unknown, Data>();
    const list = async (route: string): Promise<boolean> => {
      const note = (row: Data): unknown => listed.set(row.id, row);
      const path = `${route}?include=events&archived=`;
      return (await this.reader.list(`${path}false`, note)) && this.reader.list(`${path}true`, note);
    };
    if (!(await list("timeline"))) this.rows.incomplete.add("Timeline");
    // `api/timeline` leaves out the timelines of trashed collections. Older servers use the second route below.
    const trashed = this.itemCollections.filter((id) => this.rows.all("Collection").get(id)?.isArchived);
    await this.reader.each("Listing trashed collections", trashed, async (id) => {
      const isListed = (await list(`timeline/collection/${id}`)) || (await list(`collection/${id}/timelines`));
      if (!isListed) this.rows.incomplete.add("Timeline");
    });
    await this.reader.each("Fetching timelines", [...listed.values()], async (row) => {
      // The list leaves out the archived events of a live timeline.
      const withArchivedEvents = await this.reader.probe(`timeline/${row.id}?include=events&archived=true`);
      const events = new Map(
        [...mapsIn(row.events), ...mapsIn(withArchivedEvents?.events)].map((event) => [event.id, event]),
      );
      this.take("Timeline", { ...row, events: [...events.values()] });
    });
  }

  /** Archived segments, measures and documents are in no list, so the ids between the listed ones are tried. */
  private async fetchWithUnlisted(model: ModelName, route: string): Promise<void> {
    const take = (row: Data): void => this.take(model, row);
    const { reader, rows } = this;
    const isListed = await reader.list(route, take);
    if (!(isListed && (await reader.probeGaps(route, rows.all(model), take)))) rows.incomplete.add(model);
    if (isListed) await reader.probeAll(route, rows.missing(model), take);
  }

  /** Fetches the cards, dashboards and collections that exported rows refer to, but that no list contained. */
  private async fetchReferenced(): Promise<void> {
    const { reader, rows } = this;
    const asked = new Set<number>();
    // A fetched card may refer to further cards.
    for (let ids = rows.missing("Card"); ids.length > 0; ids = rows.missing("Card").filter((id) => !asked.has(id))) {
      for (const id of ids) asked.add(id);
      await reader.probeAll("card", ids, (row) => this.take("Card", row));
    }
    const kept = new Set(rows.keptOf("Dashboard"));
    const needsTabs = rows.missing("DashboardTab").length > 0;
    const dashboards = needsTabs
      ? [...rows.mentioned("Dashboard")].filter((id) => !kept.has(id))
      : rows.missing("Dashboard");
    await reader.probeAll("dashboard", dashboards, (row) => rows.register("Dashboard", row));
    await reader.probeAll("collection", rows.missing("Collection"), (row) => rows.register("Collection", row));
  }
}
