import { type Data, detached, mapsIn } from "../../base/data.js";
import { MbtreeError, UsageError } from "../../base/errors.js";
import { isOneOf, type ModelName } from "../../content/model-name.js";
import type { ExportRequest } from "../download-export.js";
import type { Reader } from "./reader.js";
import type { Rows } from "./rows.js";

const PAGE = 1000;
/** How far past the last known number, and through how many gaps, to look for archived rows that no list has. */
const PROBES = { beyond: 10, most: 1000 };
const CARD_KINDS = ["card", "dataset", "metric"];

/** Fetches collections and all that lives in them. */
export class ContentFetcher {
  /** The numbers of the collections that were asked for. */
  readonly named: number[] = [];
  readonly notes: string[] = [];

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
      await this.lists("Action", "action");
      await this.withUnlisted("Document", "document");
    }
    await this.withUnlisted("Segment", "segment");
    await this.withUnlisted("Measure", "measure");
    const { metricModel } = this.rows;
    if (metricModel !== "Card") {
      await this.withUnlisted(metricModel, metricModel === "Metric" ? "metric" : "legacy-metric");
    }
    await this.lookUpStrays();
  }

  /** Whether what lives in this collection, or in the root, is exported. */
  isInScope(collection: number | undefined): boolean {
    const chain = this.rows.around(collection);
    if (this.named.length > 0) return chain.some((id) => this.named.includes(id));
    return !chain.some((id) => this.rows.all("Collection").get(id)?.isSetApart);
  }

  private take(model: ModelName, row: Data): void {
    const isPlaced = isOneOf(model, "Card", "Dashboard", "Timeline", "Document");
    const home =
      model === "Action"
        ? this.rows.all("Card").get(Number(row.model_id))?.home
        : Number(row.collection_id) || undefined;
    const isWanted = isPlaced || model === "Action" ? this.isInScope(home) : true;
    this.rows[isWanted ? "keep" : "know"](model, row);
  }

  private async collections(): Promise<void> {
    const { reader, rows } = this;
    const found = new Map<number, Data>();
    const note = (row: Data): unknown => found.set(Number(row.id), detached(row));
    if (!(await reader.list("collection", note))) {
      throw new MbtreeError("The server gives no list of collections. Check --url and its path prefix, and the key.");
    }
    for (const query of ["archived=true", "namespace=snippets", "namespace=snippets&archived=true"]) {
      await reader.list(`collection?${query}`, note);
    }
    for (const row of found.values()) rows.know("Collection", row);
    for (const given of this.request.collection ?? []) {
      const text = given.replace(/^eid:/, "");
      const id = [...rows.all("Collection")].find(
        ([number, { entityId }]) => `${number}` === text || entityId === text,
      )?.[0];
      if (id === undefined) throw new UsageError(`The server has no collection "${given}" that this key may see.`);
      this.named.push(id);
    }
    const ancestors = new Set(this.named.flatMap((id) => rows.around(id)));
    for (const [id, row] of found) {
      const isWanted = this.isInScope(id) || ancestors.has(id) || row.namespace === "snippets";
      if (isWanted && row.type !== "trash") rows.keep("Collection", row);
    }
  }

  /** The summaries of some kinds of item, collection by collection. */
  private async items(kinds: string[]): Promise<Map<number, Data>> {
    const found = new Map<number, Data>();
    const places = [undefined, ...this.rows.all("Collection").keys()].filter((id) => this.isInScope(id));
    const query = `${kinds.map((kind) => `models=${kind}`).join("&")}&show_dashboard_questions=true&limit=${PAGE}`;
    await this.reader.each("Listing collections", places, async (place) => {
      for (const archived of [false, true]) {
        const seen = new Set<string>();
        for (let offset = 0; seen.size === offset; offset += PAGE) {
          await this.reader.list(
            `collection/${place ?? "root"}/items?${query}&offset=${offset}&archived=${archived}`,
            (item) => {
              seen.add(`${item.model}${item.id}`);
              if (kinds.includes(`${item.model}`)) found.set(Number(item.id), {});
            },
          );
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
      rows.know("Dashboard", row);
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
    if (await this.reader.list(route, take)) await this.reader.list(`${route}?archived=true`, take);
  }

  private async timelines(): Promise<void> {
    const listed = new Map<unknown, Data>();
    for (const archived of [false, true]) {
      await this.reader.list(`timeline?include=events&archived=${archived}`, (row) => listed.set(row.id, row));
    }
    await this.reader.each("Fetching timelines", [...listed.values()], async (row) => {
      // The list leaves out the archived events of a live timeline.
      const whole = await this.reader.probe(`timeline/${row.id}?include=events&archived=true`);
      const events = new Map([...mapsIn(row.events), ...mapsIn(whole?.events)].map((event) => [event.id, event]));
      this.take("Timeline", { ...row, events: [...events.values()] });
    });
  }

  /** Archived segments, measures and documents are in no list, so the gaps in the numbers are tried. */
  private async withUnlisted(model: ModelName, route: string): Promise<void> {
    const take = (row: Data): void => this.take(model, row);
    if (!(await this.reader.list(route, take))) return;
    const known = this.rows.all(model);
    const last = [...known.keys()].reduce((most, id) => Math.max(most, id), 0) + PROBES.beyond;
    const gaps: number[] = [];
    for (let id = last; id > 0 && gaps.length < PROBES.most; id--) if (!known.has(id)) gaps.push(id);
    await this.reader.probeAll(route, [...new Set([...gaps, ...this.rows.missing(model)])], take);
  }

  /** What is mentioned and was in no list. */
  private async lookUpStrays(): Promise<void> {
    const { reader, rows } = this;
    const asked = new Set<number>();
    // Each may mention more.
    for (let ids = rows.missing("Card"); ids.length > 0; ids = rows.missing("Card").filter((id) => !asked.has(id))) {
      for (const id of ids) asked.add(id);
      await reader.probeAll("card", ids, (row) => this.take("Card", row));
    }
    const kept = new Set(rows.keptOf("Dashboard"));
    const needsTabs = rows.missing("DashboardTab").length > 0;
    const dashboards = needsTabs
      ? [...rows.mentioned("Dashboard")].filter((id) => !kept.has(id))
      : rows.missing("Dashboard");
    await reader.probeAll("dashboard", dashboards, (row) => rows.know("Dashboard", row));
    await reader.probeAll("collection", rows.missing("Collection"), (row) => rows.know("Collection", row));
  }
}
