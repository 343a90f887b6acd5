import { afterAll, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runOnNodeAgainst } from "../../test/against-stand-in";
import { CONTENT } from "../../test/example";
import { readFiles, scratchFolders } from "../../test/helpers";
import { archiveOf, StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const cutOff = (status, start) => (response) => response.writeHead(status).write(start, () => response.destroy());
const exportOnce = (server, flags = [], env = {}) => runOnNodeAgainst(server, ["export", scratch(), ...flags], env);
const servers = [];

async function started() {
  const server = await new StandIn().start();
  servers.push(server);
  return server;
}

afterAll(() => {
  for (const server of servers) {
    server.stop();
  }
});

// These turn on Node's own sockets and mostly wait, so they run there, side by side.

test.concurrent("outlives the five seconds that Node's own agent allows a silent socket", async () => {
  const server = await started();
  server.fail(/import/, (response) => setTimeout(() => response.end(""), 5500));
  expect((await runOnNodeAgainst(server, ["import", CONTENT])).status).toBe(0);
});

test.concurrent("retries a read", async () => {
  const server = await started();
  server.fail(/export/, [429, "", { "retry-after": "0" }], cutOff(200, archiveOf(TREE).subarray(0, 900)), [502, ""]);
  expect([(await exportOnce(server)).status, server.requests.length]).toEqual([0, 4]);
});

test.concurrent("gives up on silence after --timeout", async () => {
  const server = await started();
  server.fail(/export/, () => {});
  expect(await exportOnce(server, ["--timeout", "0.3"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--timeout"),
  });
});

test.concurrent("goes through a proxy, unless told not to", async () => {
  const server = await started();
  const proxy = await new StandIn().start();
  const env = { HTTP_PROXY: new URL(proxy.url).origin };
  await exportOnce(server, [], env);
  await exportOnce(server, [], { ...env, NO_PROXY: "127.0.0.1" });
  proxy.stop();
  expect([proxy.requests.map(({ target }) => target), server.requests.length]).toEqual([
    [`${server.url}/api/ee/serialization/export`],
    1,
  ]);
});

test.concurrent("asks for few values at once, only within the filters, and keeps their digits", async () => {
  const server = await started();
  server.values.field_values = server.metadata.fields.map(({ id }) => ({
    field_id: id,
    values: [id],
    human_readable_values: [],
  }));
  server.fail(/field\/9\//, [503, ""], [200, '{"values":[[9007199254740993]]}']);
  const folder = scratch();
  await runOnNodeAgainst(server, ["pull-metadata", folder, "--field-values", "--table", "orders"]);
  expect(server.requestsTo("/values")).toHaveLength(10);
  expect(server.mostAtOnce).toBeLessThanOrEqual(4);
  expect(readFileSync(join(folder, "field_values.json"), "utf8")).toContain("[9007199254740993]");
});

test.concurrent("a failure ends the requests still under way", async () => {
  const server = await started();
  server.fail(/field\/3\//, () => {});
  server.fail(/field\/7\//, [500, "boom"]);
  expect((await runOnNodeAgainst(server, ["pull-metadata", scratch(), "--field-values"])).stderr).toContain(
    "products.category",
  );
});

test.concurrent("downloads again after an aborted connection", async () => {
  const server = await started();
  server.fail(/metadata/, cutOff(202, '{"databases":['));
  expect((await runOnNodeAgainst(server, ["pull-metadata", scratch()])).stdout).toBe(
    "Extracted 2 databases, 5 tables, 24 fields\n",
  );
});
