import { expect, test } from "bun:test";
import { fleet, renamed, short } from "../../../test/fleet";
import { condensed } from "./analyse";

// BigQuery can select a table's whole row by its name or alias, and read it later as a struct.

const ROWS = [
  "select `fleet.boats`.`length` as n from (select 1 h, `fleet.boats` from `fleet.boats`)",
  "select h from (select 1 h, `fleet.boats` from `fleet.boats`) where `fleet.boats`.length > 1",
  "select t.`fleet.boats`.length as n from (select `fleet.boats` from `fleet.boats`) t",
  "select `p.fleet.boats`.length as n from (select `p.fleet.boats` from `p.fleet.boats`)",
  "select boats.length as n from (select boats from fleet.boats)",
  "select t.b.length as n from (select b from fleet.boats b) t",
  "select r.length as n from (select `fleet.boats` as r from `fleet.boats`)",
  "with a as (select b from fleet.boats b), c as (select * from a), d as (select b as r from c) select r.length as n from d",
  "with a as (select `fleet.boats` from `fleet.boats`), c as (select `fleet.boats` from a) select `fleet.boats`.length as n from c",
  "select length as n from (select b.* from (select b from fleet.boats b))",
  "select length as n from (select t.b.* from (select b from fleet.boats b) t)",
  "select length as n from (select `fleet.boats`.* from (select `fleet.boats` from `fleet.boats`))",
  "select t.u.b.length as n from (select u from (select b from fleet.boats b) u) t",
];

test.each(ROWS)("%s", (sql) => {
  const { uses, missing } = fleet("bigquery").analyse(sql);
  expect([short(uses.flatMap(({ keys }) => keys)), missing]).toEqual(["boats boats.length", []]);
  for (const hasMetadata of [true, false]) {
    expect(renamed(sql, "boats=vessels", "bigquery", { hasMetadata })).toBe(sql.replaceAll("boats", "vessels"));
    expect(renamed(sql, "boats.length=size", "bigquery", { hasMetadata })).toBe(sql.replace("length", "size"));
  }
});

test.each(ROWS)("without an engine, it is renamed whole or left alone: %s", (sql) => {
  for (const [entry, old, name] of [
    ["boats=vessels", "boats", "vessels"],
    ["boats.length=size", "length", "size"],
  ]) {
    const result = renamed(sql, entry, "unknown", { hasMetadata: false, schema: "fleet" });
    if (result !== sql.replaceAll(old, name)) expect(result).toStartWith("unsure");
  }
});

test.each([
  "select b from fleet.boats b",
  "select * from (select `fleet.boats` from `fleet.boats`)",
  "select to_json_string(b) as j from (select b from fleet.boats b)",
  "select array(select b from fleet.boats b) as a",
  "select b.name as n from (select b from fleet.boats b union all select t from fleet.trips t)",
])("a row that is used whole holds the names of its columns: %s", (sql) => {
  expect(renamed(sql, "boats.length=size", "bigquery")).toStartWith("unsure: it uses whole rows");
  expect(short(fleet("bigquery").analyse(sql).passedOn)).toContain("boats.length");
});

test("a member that the row lacks is missing", () => {
  const { missing } = fleet("bigquery").analyse("select b.width from (select b from fleet.boats b)");
  expect(missing).toMatchObject([{ key: ["db", "fleet", "boats", "width"] }]);
});

test("a field filter finds a row that has its table's path for a name", () => {
  const tags = { f: { type: "dimension", dimension: ["field", {}, ["db", "fleet", "boats", "id"]] } };
  const sql = (item) => `select 1 from (select ${item} from \`fleet.boats\`) where {{f}}`;
  const faults = (item) => condensed(fleet("bigquery", { tags }).analyse(sql(item))).filterFaults.length;
  expect(["`fleet.boats`", "boats as `fleet.boats`", "`fleet.boats` as r", "id"].map(faults)).toEqual([0, 0, 1, 1]);
  expect(renamed(sql("boats as `fleet.boats`"), "boats=vessels", "bigquery", { tags })).toStartWith(
    "unsure: the field filter f",
  );
});
