import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join, posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import { dump, load } from "js-yaml";
import { Header, Parser, Pax } from "tar";
import { CONTENT } from "./example";
import { EXAMPLE, readFiles } from "./helpers";

// A stand-in for a Metabase server. It shares no code with the client, keeps what is imported, and can be told to
// fail in the ways that the real one is known to.

export const API_KEY = "mb_c2VjcmV0+a2V5/dGhhdA==";
const KNOWN_FOLDERS = ["actions", "collections", "databases", "snippets", "transforms"];
const LICENCE = { message: "Serialization is a paid feature", status: "error-premium-feature-not-available" };

export const logLine = (level, message) => `2026-06-01 09:00:00,000 ${level} serialization.api :: ${message}\n`;

/** File entries only, as from Metabase 60 on. */
export function archiveOf(files, dirname = "lantern-2026") {
  const blocks = Object.entries(files).flatMap(([path, text]) => {
    const content = Buffer.from(text);
    const header = new Header({ path: "see-pax", type: "File", size: content.length, mtime: new Date() });
    header.encode();
    return [
      new Pax({ path: `${dirname}/${path}` }).encode(),
      header.block,
      content,
      Buffer.alloc(-content.length & 511),
    ];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

/** As old servers do, this fails on a file whose folder has not been listed. */
function unpackStrictly(archive) {
  const folders = new Set(["."]);
  const files = new Map();
  const parser = new Parser({ strict: true });
  parser.on("entry", (entry) => {
    const path = entry.path.replace(/\/$/, "");
    if (!folders.has(posix.dirname(path))) throw new Error(`no folder for ${path}`);
    if (entry.type === "Directory") {
      folders.add(path);
    } else {
      entry.on("data", (part) => files.set(path, Buffer.concat([files.get(path) ?? Buffer.alloc(0), part])));
    }
    entry.resume();
  });
  parser.end(gunzipSync(archive));
  return { folders, files };
}

export class StandIn {
  files = readFiles(CONTENT);
  version = "v1.61.2";
  /** `enterprise`, `unlicensed`, `april-2026` (the old bulk endpoints) or `open-source`. */
  edition = "enterprise";
  metadata = JSON.parse(readFileSync(join(EXAMPLE, "table_metadata.json"), "utf8"));
  values = JSON.parse(readFileSync(join(EXAMPLE, "field_values.json"), "utf8"));
  numericIds = {};
  requests = [];
  faults = [];
  mostAtOnce = 0;
  open = 0;

  async start() {
    this.server = createServer((request, response) => this.handle(request, response));
    await new Promise((resolve) => this.server.listen(0, "127.0.0.1", resolve));
    this.url = `http://127.0.0.1:${this.server.address().port}/metabase`;
    return this;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  /** The next requests whose path matches get these answers: `[status, body, headers]`, or a function of the response. */
  fail(pattern, ...answers) {
    this.faults.push(...answers.map((answer) => ({ pattern, answer })));
  }

  requestsTo(end) {
    return this.requests.filter(({ path }) => path.endsWith(end));
  }

  async handle(request, response) {
    const url = new URL(request.url, this.url);
    const path = url.pathname.replace(/^\/metabase/, "");
    const body = await buffer(request);
    this.requests.push({ path, target: request.url, query: decodeURIComponent(url.search), headers: request.headers });
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.open);
    await Bun.sleep(5);
    this.open--;
    const index = this.faults.findIndex(({ pattern }) => pattern.test(path));
    const answer =
      index >= 0 ? this.faults.splice(index, 1)[0].answer : this.route(request, path, url.searchParams, body);
    if (typeof answer === "function") return answer(response);
    const [status, content, headers] = answer;
    response
      .writeHead(status, headers)
      .end(typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  }

  route({ method, headers }, path, query, body) {
    if (path === "/api/session/properties") return [200, { version: { tag: this.version } }];
    if (path.startsWith("/api/ee/") && this.edition === "unlicensed") return [402, LICENCE];
    if (path.startsWith("/api/ee/") && this.edition !== "enterprise") return [404, "API endpoint does not exist."];
    if (headers["x-api-key"] !== API_KEY && headers["x-metabase-session"] !== API_KEY) return [401, "Unauthenticated"];
    const id = Number(/\/(\d+)/.exec(path)?.[1]);
    const invalidId = [400, { errors: { id: "value must be an integer greater than zero." } }];
    const routes = {
      "POST /api/ee/serialization/export": () => this.export(query),
      "POST /api/ee/serialization/import": () => this.import(headers, body),
      "POST /api/ee/serialization/metadata/export": () => {
        const asked = Object.entries(this.metadata).filter(([name]) => query.get(`with-${name}`) === "true");
        return [202, gzipSync(JSON.stringify(Object.fromEntries(asked))), { "content-encoding": "gzip" }];
      },
      "GET /api/database/metadata": () => (this.edition === "april-2026" ? [202, this.metadata] : invalidId),
      "GET /api/database/field-values": () => (this.edition === "april-2026" ? [202, this.values] : invalidId),
      "GET /api/database": () => [
        200,
        { data: this.metadata.databases.map((row) => ({ ...row, details: { host: "db.internal" } })) },
      ],
      "GET /api/database/:id/metadata": () => [
        200,
        { id, details: { host: "db.internal" }, tables: this.tablesOf(id) },
      ],
      "GET /api/field/:id/values": () => {
        const {
          values,
          human_readable_values: labels,
          has_more_values,
        } = this.values.field_values.find((row) => row.field_id === id);
        return [
          200,
          {
            field_id: id,
            values: values.map((value, index) => (labels.length ? [value, labels[index]] : [value])),
            has_more_values,
          },
        ];
      },
      "GET /api/collection/:id": () => [200, { entity_id: this.numericIds[id] }],
    };
    return routes[`${method} ${path.replace(/\/\d+/, "/:id")}`]?.() ?? [404, "API endpoint does not exist."];
  }

  tablesOf(database) {
    const listed = this.values.field_values.map(({ field_id }) => field_id);
    const restField = (row) => ({
      description: null,
      effective_type: row.base_type,
      ...row,
      has_field_values: listed.includes(row.id) ? "list" : "none",
    });
    return this.metadata.tables
      .filter(({ db_id }) => db_id === database)
      .map((table) => ({
        schema: "",
        ...table,
        fields: this.metadata.fields.filter(({ table_id }) => table_id === table.id).map(restField),
      }));
  }

  export(query) {
    const entities = Object.entries(this.files).map(([path, text]) => ({ path, ...load(text) }));
    const around = (entity) => {
      const parent = entities.find(
        ({ entity_id }) => entity_id && entity_id === (entity.parent_id ?? entity.collection_id),
      );
      return [entity.entity_id, ...(parent ? around(parent) : [])];
    };
    const asked = query.getAll("collection").map((id) => this.numericIds[id] ?? id.replace("eid:", ""));
    const roots = asked.map((id) => entities.find(({ entity_id }) => entity_id === id));
    if (roots.includes(undefined)) return [400, { message: "Could not find Collection with entity ID" }];
    const chosen = entities.filter((entity) => {
      if (entity.path === "settings.yaml") return query.get("settings") !== "false";
      if (entity.path.startsWith("databases/")) return query.get("data_model") !== "false";
      if (asked.length === 0) return query.get("all_collections") !== "false" && !entity.personal_owner_id;
      return around(entity).some((id) => asked.includes(id)) || roots.flatMap(around).includes(entity.entity_id);
    });
    const files = Object.fromEntries(chosen.map(({ path }) => [path, this.files[path]]));
    return [200, archiveOf({ ...files, "export.log": "" }, query.get("dirname") ?? undefined)];
  }

  import(headers, body) {
    const boundary = headers["content-type"].split("boundary=")[1];
    const start = body.indexOf("\r\n\r\n") + 4;
    let unpacked = { folders: [], files: new Map() };
    try {
      if (!/name="file"; filename=/.test(body.toString("latin1", 0, start))) throw new Error("no file part");
      unpacked = unpackStrictly(body.subarray(start, body.lastIndexOf(`\r\n--${boundary}--`)));
    } catch {
      return [422, logLine("ERROR", "Cannot unpack archive")];
    }
    if (![...unpacked.folders].some((folder) => KNOWN_FOLDERS.includes(folder.split("/")[1]))) {
      return [400, logLine("ERROR", "No source dir detected")];
    }
    for (const [wrapped, bytes] of unpacked.files) {
      const data = load(bytes.toString());
      const path =
        Object.keys(this.files).find((known) => load(this.files[known]).entity_id === data.entity_id) ??
        wrapped.replace(/^[^/]*\//, "");
      const old = load(this.files[path] ?? "{}");
      this.files[path] = Object.keys(old).every((key) => key in data) ? bytes.toString() : dump({ ...old, ...data });
    }
    return [200, logLine("INFO", `Starting deserialization, total ${unpacked.files.size} documents`)];
  }
}
