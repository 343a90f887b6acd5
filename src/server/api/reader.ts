import type { Data } from "../../base/data.js";
import { MbtreeError } from "../../base/errors.js";
import { getJson, getRows, inParallel } from "../client.js";
import type { Connection } from "../connection.js";
import { ResponseError } from "../errors.js";

/** When looking for unlisted rows: how many ids to try after the highest known one, and how many to try in all. */
const PROBES = { beyond: 10, most: 1000 };

function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof ResponseError && statuses.includes(error.status);
}

/** Reads the ordinary API, by GET alone, and remembers what it could not get. */
export class Reader {
  /** The requests that failed, in words for a warning. */
  readonly failures: string[] = [];
  /** The routes of the lists that the server answered with 404. */
  readonly notFound = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly continueOnError: boolean,
  ) {}

  /** Passes each row of a list to `visit`. Returns false if the server has no such list or forbids it. */
  async list(path: string, visit: (row: Data) => void, sections?: string[]): Promise<boolean> {
    let done = 0;
    const counted = (row: Data): void => {
      this.connection.onProgress?.({ task: `Fetching ${path.split("?")[0]}`, done: ++done, unit: "rows" });
      if (typeof row.id === "number") visit(row);
    };
    try {
      await getRows(this.connection, `api/${path}`, counted, sections);
      return true;
    } catch (error) {
      if (hasStatus(error, 404)) this.notFound.add(path.replace(/\?.*/, ""));
      if (hasStatus(error, 404, 402)) return false;
      if (!hasStatus(error, 403)) throw error;
      this.failures.push(`the list api/${path} (HTTP 403)`);
      return false;
    }
  }

  /** Like `list`, for callers with a fallback: any failure but rejected credentials returns false. */
  async tryList(path: string, visit: (row: Data) => void): Promise<boolean> {
    try {
      return await this.list(path, visit);
    } catch (error) {
      if (error instanceof MbtreeError && !hasStatus(error, 401)) return false;
      throw error;
    }
  }

  /** Fetches a row that may not exist. Its absence is no failure. */
  async probe(path: string): Promise<Data | undefined> {
    try {
      return await getJson(this.connection, `api/${path}`);
    } catch (error) {
      return hasStatus(error, 400, 402, 403, 404) ? undefined : this.skip(path, error);
    }
  }

  /** Fetches a row that a list named. If it has been deleted since, or is forbidden, a failure is recorded. */
  async item(path: string): Promise<Data | undefined> {
    try {
      const row = await getJson(this.connection, `api/${path}`);
      if (typeof row.id !== "number") throw new MbtreeError(`The answer to api/${path} is not what Metabase gives.`);
      return row;
    } catch (error) {
      return this.skip(path, error);
    }
  }

  /** Notes a request that failed, or throws if the export may not go on without it. */
  private skip(path: string, error: unknown): undefined {
    if (!(error instanceof MbtreeError) || hasStatus(error, 401)) throw error;
    if (!this.continueOnError && !hasStatus(error, 403, 404)) {
      error.message = `${error.message.trimEnd().replace(/(?<![.!?])$/, ".")} Nothing was written; --continue-on-error exports the rest.`;
      throw error;
    }
    this.failures.push(`api/${path}${error instanceof ResponseError ? ` (HTTP ${error.status})` : ""}`);
    return undefined;
  }

  async each<T>(task: string, items: T[], work: (item: T) => Promise<void>): Promise<void> {
    let done = 0;
    await inParallel(items, async (item) => {
      await work(item);
      this.connection.onProgress?.({ task, done: ++done, total: items.length, unit: "requests" });
    });
  }

  /** Requests each of these ids, and passes the rows that exist to `visit`. */
  probeAll(route: string, ids: number[], visit: (row: Data) => void): Promise<void> {
    return this.each(`Looking up ${route}s`, ids, async (id) => {
      const row = await this.probe(`${route}/${id}`);
      if (row?.id === id) visit(row);
    });
  }

  /**
   * Finds unlisted rows by trying the ids between the known ones, and a few after the highest. Returns false if there
   * were too many to try.
   */
  async probeGaps(route: string, known: Map<number, unknown>, visit: (row: Data) => void): Promise<boolean> {
    const asked = new Set<number>();
    while (asked.size < PROBES.most) {
      const last = [...known.keys()].reduce((most, id) => Math.max(most, id), 0) + PROBES.beyond;
      const gaps: number[] = [];
      for (let id = last; id > 0 && asked.size < PROBES.most; id--) {
        if (known.has(id) || asked.has(id)) continue;
        asked.add(id);
        gaps.push(id);
      }
      if (gaps.length === 0) return true;
      await this.probeAll(route, gaps, visit);
    }
    return false;
  }
}
