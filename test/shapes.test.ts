import { expect, test } from "bun:test";
import { join } from "node:path";
import { SHAPES, writeCards, writeTables } from "../bench/shapes";
import { METADATA } from "./example";
import { mbtree, scratchFolders } from "./helpers";

const scratch = scratchFolders();
const json = (args) => JSON.parse(mbtree([...args, "--format", "json"], { maxBuffer: 1 << 26 }).stdout);

test("a query that traps the parser on Node leaves the next one analysed", () => {
  const [plain] = SHAPES.unions(1);
  const long = { ...plain, native: `SELECT ${"total + ".repeat(2000)}1 FROM orders` };
  const folder = writeCards(scratch(), [long, plain, long, plain]);
  const { nodes, unanalysed } = json(["lineage", folder, "orders.total", "--downstream", "--metadata", METADATA]);
  expect(nodes.map(({ name }) => name)).toEqual(["total", "Card 1", "Card 3"]);
  expect(unanalysed.map(({ name }) => name)).toEqual(["Card 0", "Card 2"]);
});

test.each(["chain", "sqlChain"])("a column is followed through a long %s", (shape) => {
  const stages = SHAPES[shape](3000);
  const [top] = SHAPES.sqlChain(2);
  stages[0] = { ...top, native: top.native.replace("*", "total") };
  const folder = writeCards(scratch(), stages);
  const { nodes, unanalysed } = json(["lineage", folder, "Card 0", "--depth", "1", "--metadata", METADATA]);
  expect(nodes.map(({ name }) => name)).toContain("total");
  expect(unanalysed).toEqual([]);
});

test.each([
  ["missingTables", 'Did you mean "sales_2990_daily"?'],
  ["missingInSql", 'Did you mean "sales_2990_daily"?'],
  ["missingCards", 'the question "Card 299"?'],
])("%s get suggestions from a long list", (shape, hint) => {
  const metadata = writeTables(join(scratch(), "table_metadata.json"), 3000);
  const { findings } = json(["validate", writeCards(scratch(), SHAPES[shape](300)), "--metadata", metadata]);
  expect(findings.filter(({ message }) => message.includes(hint))).not.toEqual([]);
});
