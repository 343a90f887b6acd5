// Serves an export through the ordinary API, as the free edition of Metabase 63 would after importing it.
import { createServer } from "node:http";
import { FORBIDDEN, routesOf } from "./api-stand-in.routes.js";
import { Rows } from "./api-stand-in.rows.js";

function queryOf(parameters) {
  const flags = { true: true, false: false };
  const entries = Array.from(parameters, ([name, value]) => [name, flags[value] ?? value]);
  return { ...Object.fromEntries(entries), models: parameters.getAll("models") };
}

/**
 * Options: `version`, which changes only what the server says it is; `publicSharing`; `failing`, the routes that
 * answer 500, such as "card"; `absent`, those that answer 404; and `beforeAnswer`, which each answer waits for.
 * The result has the `rows`, which a test may change, and the `requests` so far.
 */
export async function serveExport(folder, options = {}) {
  const rows = new Rows(folder);
  const routes = routesOf(rows, options);
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(request.url);
    await options.beforeAnswer?.();
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    const name = pathname.replace(/^\/api\//, "").replace(/\/\d+/, "/:id");
    if (request.method !== "GET" || !routes[name] || options.absent?.includes(name)) {
      return response.writeHead(404).end("API endpoint does not exist.");
    }
    if (options.failing?.includes(name)) return response.writeHead(500).end("Internal error");
    const answer = routes[name](queryOf(searchParams), pathname.match(/\/(\d+)/)?.[1]);
    if (answer === undefined) return response.writeHead(404).end("Not found.");
    if (answer === FORBIDDEN) return response.writeHead(403).end("You don't have permissions to do that.");
    return response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answer));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    rows,
    requests,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
