import { expect, test } from "bun:test";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { SHAPES, writeCards, writeTables } from "../bench/shapes";
import { METADATA } from "./example";
import { CLI, scratchFolders } from "./helpers";
import { inProcess } from "./in-process";

const scratch = scratchFolders();
const json = (args, nodeFlags = []) =>
  JSON.parse(execFileSync("node", [...nodeFlags, CLI, ...args, "--format", "json"], { stdio: "pipe" }));

test("a query that traps the parser on Node leaves the next one analysed", () => {
  const [plain] = SHAPES.unions(1);
  const long = { ...plain, native: `SELECT ${"total + ".repeat(2000)}1 FROM orders` };
  const folder = writeCards(scratch(), [long, plain, long, plain]);
  const { nodes, unanalysed } = json(["lineage", folder, "orders.total", "--downstream", "--metadata", METADATA]);
  expect(nodes.map(({ name }) => name)).toEqual(["total", "Card 1", "Card 3"]);
  expect(unanalysed.map(({ name }) => name)).toEqual(["Card 0", "Card 2"]);
});

test.each(["chain", "sqlChain"])("a column is followed through a long %s", (shape) => {
  // With a fifth of the usual stack, 600 cards are as deep as 3000.
  const stages = SHAPES[shape](600);
  const [top] = SHAPES.sqlChain(2);
  stages[0] = { ...top, native: top.native.replace("*", "total") };
  const folder = writeCards(scratch(), stages);
  const { nodes, unanalysed } = json(
    ["lineage", folder, "Card 0", "--depth", "1", "--metadata", METADATA],
    ["--stack-size=196"],
  );
  expect(nodes.map(({ name }) => name)).toContain("total");
  expect(unanalysed).toEqual([]);
});

test.each([
  ["missingTables", 'Did you mean "sales_2990_daily"?'],
  ["missingInSql", 'Did you mean "sales_2990_daily"?'],
  ["missingCards", 'the question "Card 299"?'],
])("%s get suggestions from a long list", async (shape, hint) => {
  const metadata = writeTables(join(scratch(), "table_metadata.json"), 3000);
  const folder = writeCards(scratch(), SHAPES[shape](300));
  const { stdout } = await inProcess(["validate", folder, "--metadata", metadata, "--format", "json"]);
  const { findings } = JSON.parse(stdout);
  expect(findings.filter(({ message }) => message.includes(hint))).not.toEqual([]);
});
