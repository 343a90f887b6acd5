import { afterAll, beforeAll, expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { CONTENT, entity, FILES, METADATA, ORDERS } from "../../test/example";
import { CLI, replaceIn, scratchFolders, writeFiles } from "../../test/helpers";
import { bundled } from "../files/bundled";
import { Watch } from "../files/watch";
import { show, validate } from "../index";
import { Workspace } from "./workspace";

const scratch = scratchFolders();
const root = scratch();
const client = new Client({ name: "test", version: "1" });
const WIDE = Array.from({ length: 900 }, (_, index) => ({ name: `column_${index}`, base_type: "type/Text" }));

function commit() {
  for (const args of [
    ["add", "."],
    ["-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-m", "t"],
  ]) {
    execFileSync("git", args, { cwd: root, stdio: "ignore" });
  }
}

beforeAll(async () => {
  cpSync(CONTENT, join(root, "content"), { recursive: true });
  cpSync(METADATA, join(root, "databases"), { recursive: true });
  writeFiles(root, {
    "databases/Lantern Shop/schemas/public/tables/wide.yaml": {
      name: "wide",
      schema: "public",
      db_id: ORDERS[0],
      fields: WIDE,
    },
  });
  execFileSync("git", ["init"], { cwd: root, stdio: "ignore" });
  commit();
  // A client starts it from wherever it likes.
  const args = [CLI, "mcp", join(root, "content"), "--metadata", join(root, "databases")];
  await client.connect(new StdioClientTransport({ command: "node", args, cwd: scratch() }));
});
afterAll(() => client.close());

const raw = (name, input = {}) => client.callTool({ name, arguments: input });
const call = async (name, input) => (await raw(name, input)).structuredContent;

test("offers read-only tools, the specification and the schemas", async () => {
  const { tools } = await client.listTools();
  expect(tools.filter(({ annotations }) => annotations.readOnlyHint)).toHaveLength(10);
  expect((await client.listResources()).resources.map(({ uri }) => uri)).toContain("mbtree://schemas/card.json");
  expect((await client.readResource({ uri: "mbtree://spec.md" })).contents[0].text).toStartWith("# ");
});

test("its example files work together in the example company", async () => {
  const source = scratch(CONTENT);
  const examples = (await client.listResources()).resources.filter(({ name }) => name.startsWith("examples/"));
  expect(examples.map(({ name }) => name.slice(9)).sort()).toEqual(
    readdirSync(bundled("core-spec/v1/examples")).sort(),
  );
  for (const { uri, name } of examples) {
    writeFiles(source, {
      [`collections/main/${name.slice(9)}`]: (await client.readResource({ uri })).contents[0].text,
    });
  }
  expect((await validate({ source, metadata: METADATA })).findings).toEqual([]);
  const { filters } = await show({ source, name: "Order trends" });
  expect(filters[0].wiring.map(({ tile }) => tile)).toEqual(["Green tea orders by month", "Revenue by status"]);
  replaceIn(join(source, "collections/main/dashboard.yaml"), /card_id: ExampleQuestion000001\s+target/, "target");
  expect((await show({ source, name: "Order trends" })).filters[0].wiring).toHaveLength(1);
});

test("lists a metric's dimensions through foreign keys", async () => {
  expect((await call("get_metric", { name: "Revenue" })).dimensions).toEqual(
    expect.arrayContaining([
      "ordered_at",
      "customers.country (through customer_id)",
      "products.category (through product_id)",
    ]),
  );
});

test("answers an agent's questions", async () => {
  expect((await call("search", { query: "revenue" })).results[0]).toMatchObject({ kind: "metric", file: FILES.metric });
  expect((await call("get_metric", { name: "Revenue" })).query.join()).toContain("sum(orders.total)");
  expect((await call("get_table", { name: "customers" })).referencedBy[0].from).toEndWith("orders.customer_id");
  expect((await call("get_table_field_values", { name: "orders.status" })).values).toContainEqual({
    value: 3,
    label: "Shipped",
  });
  expect(
    (await call("lineage", { target: "orders.discount", downstream: true })).usedBy.map(({ name }) => name),
  ).toContain("Top customers");
  expect((await call("show", { name: "Shop overview" })).tabs).toHaveLength(2);
  expect((await call("new_ids", { count: 2 })).entityIds).toHaveLength(2);
});

test("pages through a wide table in small answers", async () => {
  const names = [];
  for (let page = {}; page; ) {
    const answer = await raw("get_table", { name: "wide", ...page });
    expect(JSON.stringify(answer).length).toBeLessThan(21_000);
    names.push(...answer.structuredContent.columns.map(({ name }) => name));
    page = answer.structuredContent.cut?.[0].next;
  }
  expect(names).toEqual(WIDE.map(({ name }) => name));
});

test("goes on in a search from an offset, and takes the names that it gave", async () => {
  const names = async (page) => (await call("search", { query: "column", ...page })).results.map(({ name }) => name);
  expect(await names({ offset: 20 })).toEqual((await names({ limit: 40 })).slice(20));
  expect((await call("get_table_field_values", { name: "page_views", field: "device.kind" })).values).not.toEqual([]);
});

test("follows a revision as it moves, and does not take content for metadata", async () => {
  const workspace = new Workspace({ source: `git:HEAD:${join(root, "content")}` });
  const size = async () => (await workspace.project()).outline.summaries.length;
  const before = await size();
  writeFiles(root, { "content/collections/new.yaml": entity("Collection", "New") });
  commit();
  expect(await size()).toBe(before + 1);
  await expect(workspace.sourceOf("metadata")).rejects.toThrow("without a metadata tree");
});

test("a failure is a tool error, and no argument reaches another path", async () => {
  expect(await raw("get_table", { name: "ordrs" })).toMatchObject({
    isError: true,
    content: [{ text: expect.stringContaining('"orders"?') }],
  });
  for (const revision of ["HEAD:..", "--output=x"]) expect((await raw("diff", { revision })).isError).toBe(true);
  expect((await call("diff")).changes).toEqual([]);
});

test("sees an edit, and checks it", async () => {
  replaceIn(join(root, "content", FILES.metric), "name: Revenue", "name: Takings");
  replaceIn(join(root, "content", FILES.metric), "- total", "- totl");
  expect((await call("search", { query: "takings" })).results[0].file).toBe(FILES.metric);
  expect((await call("validate")).findings[0].message).toContain('"total"?');
  expect((await call("diff")).changes[0].details[0]).toContain("renamed");
});

test("keeps back the values of a column that the content marks as sensitive", async () => {
  const meta = [...ORDERS, "status", "1"].map((id, index) => ({
    id,
    model: ["Database", "Schema", "Table", "Field", "FieldUserSettings"][index],
  }));
  writeFiles(root, { "content/databases/settings.yaml": { visibility_type: "sensitive", "serdes/meta": meta } });
  expect((await call("get_table_field_values", { name: "orders.status" })).values).toEqual([]);
  expect((await call("search", { query: "shipped" })).results).toEqual([]);
});

test("a large tree is watched, not looked through", async () => {
  const folder = scratch(
    Object.fromEntries(Array.from({ length: 5001 }, (_, index) => [`a/${index % 3}/${index}`, ""])),
  );
  const watch = new Watch(folder);
  expect(await watch.hasChanged()).toBe(false);
  writeFiles(folder, { "a/1/1": "x" });
  await Bun.sleep(200);
  expect(await watch.hasChanged()).toBe(true);
  watch.close();
});
