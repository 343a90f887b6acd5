import { describe, expect, test } from "bun:test";
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { load } from "js-yaml";
import { CONTENT, FILES, ORDERS } from "../../test/example";
import { readFiles, scratchFolders, writeFiles } from "../../test/helpers";
import { diff, init, mergeFile } from "../index";
import { toMetabaseYaml } from "../yaml/metabase-style";

const scratch = scratchFolders();
const TREE = readFiles(CONTENT);
const field = (name) => ["field", {}, [...ORDERS, name]];

function edited(text, ...edits) {
  const data = load(text);
  for (const edit of edits) edit(data);
  return toMetabaseYaml(data);
}

async function mergeTexts(base, ours, theirs) {
  const folder = scratch({ base, ours, theirs });
  const result = await mergeFile({
    base: join(folder, "base"),
    ours: join(folder, "ours"),
    theirs: join(folder, "theirs"),
  });
  return { ...result, text: readFiles(folder).ours };
}

const merge = (file, ours, theirs) => mergeTexts(TREE[file], edited(TREE[file], ours), edited(TREE[file], theirs));
const stage = (keys) => (data) => Object.assign(data.dataset_query.stages[0], keys);
const sql = (from, to) => (data) => stage({ native: data.dataset_query.stages[0].native.replace(from, to) })(data);
const addTile = (name, row) => (data) =>
  data.dashcards.push({
    entity_id: name.padEnd(21, "_"),
    row,
    col: 0,
    size_x: 4,
    size_y: 2,
    dashboard_tab_id: [data.entity_id, data.tabs[0].entity_id],
  });

describe("a merge by meaning", () => {
  const ids = load(TREE[FILES.dashboard]).dashcards.map(({ entity_id }) => entity_id);
  const inTile = (index, keys) => (data) =>
    Object.assign(
      data.dashcards.find(({ entity_id }) => entity_id === ids[index]),
      keys,
    );
  const EDITS = [
    (data) => Object.assign(data, { name: "Renamed" }),
    (data) => Object.assign(data, { description: "Two\nlines" }),
    (data) => Object.assign(data.tabs[0], { name: "Front" }),
    (data) => Object.assign(data.parameters[0], { default: "past7days" }),
    (data) => data.dashcards.reverse(),
    inTile(0, { size_y: 1 }),
    inTile(0, { parameter_mappings: [] }),
    inTile(1, { size_x: 3 }),
    addTile("one", 50),
    addTile("two", 60),
  ];

  test("loses no edit of either side", () =>
    fc.assert(
      fc.asyncProperty(fc.subarray(EDITS), fc.subarray(EDITS), async (ours, theirs) => {
        const base = TREE[FILES.dashboard];
        const stamp = (time) => (data) => Object.assign(data, { updated_at: time });
        const { text, conflicts } = await mergeTexts(
          base,
          edited(base, ...ours, stamp("a")),
          edited(base, ...theirs, stamp("b")),
        );
        const expected = edited(base, ...new Set([...ours, ...theirs]));
        const [before, after] = [expected, text].map((content) => scratch({ [FILES.dashboard]: content }));
        expect([conflicts, (await diff({ before, after })).changes]).toEqual([[], []]);
      }),
      { seed: 1, numRuns: 60 },
    ));

  test("with an unchanged side gives the other side's bytes", () =>
    fc.assert(
      fc.asyncProperty(fc.subarray(EDITS), fc.constantFrom("", "# note\r\n"), async (edits, start) => {
        const base = TREE[FILES.dashboard];
        const other = start + edited(base, ...edits);
        expect([(await mergeTexts(base, base, other)).text, (await mergeTexts(base, other, base)).text]).toEqual([
          other,
          other,
        ]);
      }),
      { seed: 1, numRuns: 20 },
    ));

  test("reports tiles that now overlap", async () => {
    expect(await merge(FILES.dashboard, addTile("one", 50), addTile("two", 51))).toMatchObject({
      conflicts: [],
      warnings: [expect.stringContaining("overlap")],
    });
  });

  test("merges two edits that together leave a filter wired to nothing", async () => {
    const unwire = (index) => (data) => {
      data.dashcards[index].parameter_mappings = [];
    };
    expect((await merge(FILES.dashboard, unwire(0), unwire(1))).conflicts).toEqual([]);
  });

  test("merges SQL by line, and marks only the line in conflict", async () => {
    const apart = await merge(FILES.sql, sql("SELECT", "SELECT DISTINCT"), sql("LIMIT 10", "LIMIT 5"));
    expect([apart.conflicts, /DISTINCT.*LIMIT 5/s.test(apart.text)]).toEqual([[], true]);
    const { text } = await merge(FILES.sql, sql("LIMIT 10", "LIMIT 7"), sql("LIMIT 10", "LIMIT 5"));
    expect(text).toMatch(/\n<{7} ours\n +LIMIT 7\n={7}\n +LIMIT 5\n>{7} theirs\n/);
  });

  test("merges clauses only where the result is sound", async () => {
    const filter = (name) => stage({ filters: [["not-null", {}, field(name)]] });
    expect(
      load((await merge(FILES.metric, filter("id"), filter("status"))).text).dataset_query.stages[0].filters,
    ).toHaveLength(2);
    const base = edited(TREE[FILES.metric], stage({ expressions: [["+", { "lib/expression-name": "Net" }, 1, 2]] }));
    const using = stage({ filters: [[">", {}, ["expression", {}, "Net"], 0]] });
    const unsound = await mergeTexts(base, edited(base, using), edited(base, stage({ expressions: [] })));
    expect([unsound.conflicts[0], unsound.text]).toEqual([
      expect.stringContaining('"Net"'),
      expect.stringContaining("<<<<<<<"),
    ]);
    const sum = (name) => stage({ aggregation: [["sum", {}, field(name)]] });
    expect((await merge(FILES.metric, sum("id"), sum("discount"))).conflicts).toHaveLength(1);
  });

  const inSettings = (key, how) => (data) => how(data.visualization_settings[key]);
  async function settingsAfter(key, value, ours, theirs) {
    const base = edited(TREE[FILES.large], (data) => Object.assign(data.visualization_settings, { [key]: value }));
    const { text, conflicts } = await mergeTexts(
      base,
      edited(base, inSettings(key, ours)),
      edited(base, inSettings(key, theirs)),
    );
    return conflicts[0] ?? load(text).visualization_settings[key];
  }

  test.each(["created_at", "position"])("a user's own name %s is not taken for the server's", async (name) => {
    const set = (keys) => (series) => Object.assign(series[name], keys);
    expect(
      await settingsAfter("series_settings", { [name]: { axis: "left" } }, set({ title: "T" }), set({ color: "red" })),
    ).toEqual({ [name]: { axis: "left", title: "T", color: "red" } });
    const tagged = edited(TREE[FILES.sql], stage({ "template-tags": { [name]: { name, type: "text" } } }));
    const required = (data) => Object.assign(data.dataset_query.stages[0]["template-tags"][name], { required: true });
    const { text } = await mergeTexts(tagged, edited(tagged, sql("LIMIT 10", "LIMIT 5")), edited(tagged, required));
    expect(text).toBe(edited(tagged, sql("LIMIT 10", "LIMIT 5"), required));
  });

  test("keeps the moves of both sides, and edits of two items without ids", async () => {
    const named = (names) => [...names].map((name) => ({ name }));
    const becoming = (items) => (list) => list.splice(0, list.length, ...items);
    const columns = (...sides) =>
      settingsAfter("table.columns", named("abcd"), ...sides.map((names) => becoming(named(names))));
    expect(await columns("bacd", "abdc")).toEqual(named("badc"));
    expect(await columns("abcde", "dcba")).toEqual(named("dcbae"));
    const ranges = (...ends) => ends.map((max) => ({ max }));
    const gauge = (...sides) => settingsAfter("gauge.segments", ranges(1, 2), ...sides.map(becoming));
    expect(await gauge(ranges(0, 2), ranges(1, 3))).toEqual(ranges(0, 3));
    expect(await gauge(ranges(2, 1), ranges(1, 3))).toContain("both sides changed");
  });

  test("two new columns of one name conflict, since one would be renamed", async () => {
    const add = (operator, name) => (data) =>
      data.dataset_query.stages[0].aggregation.push([operator, {}, field(name)]);
    expect((await merge(FILES.byMonth, add("avg", "total"), add("avg", "discount"))).conflicts).toHaveLength(1);
    expect((await merge(FILES.byMonth, add("avg", "total"), add("max", "discount"))).conflicts).toEqual([]);
  });

  test("a removal against an edit is a conflict", async () => {
    expect(
      (await merge(FILES.dashboard, (data) => data.dashcards.shift(), inTile(0, { size_y: 1 }))).conflicts,
    ).toHaveLength(1);
  });

  test("two rival edits of one filter conflict", async () => {
    const over = (limit) => (data) => data.dataset_query.stages[0].filters[0].splice(3, 1, limit);
    expect((await merge(FILES.large, over(200), over(300))).conflicts).toEqual([expect.stringContaining("filters")]);
  });

  test("an edit never lands in another entity that git has paired with its own", async () => {
    const base = TREE[FILES.large];
    const other = base.replaceAll(load(base).entity_id, "B".repeat(21));
    const changed = base.replace("- 100", "- 5000");
    for (const sides of [
      [other, changed],
      [changed, other],
    ]) {
      expect(await mergeTexts(base, ...sides)).toMatchObject({
        conflicts: [expect.stringContaining("ids differ")],
        text: expect.stringContaining("<<<<<<<"),
      });
    }
  });

  test("a filter's default does not outlive its type", async () => {
    const set = (keys) => (data) => Object.assign(data.parameters[0], keys);
    const retype = set({ type: "date/single" });
    expect((await merge(FILES.dashboard, retype, set({ default: "past7days" }))).conflicts).toHaveLength(1);
    expect((await merge(FILES.dashboard, retype, set({ name: "Day" }))).conflicts).toEqual([]);
  });

  test("a chart's new settings do not slip to another summary", async () => {
    const base = edited(
      TREE[FILES.metric],
      stage({ aggregation: ["id", "total"].map((name) => ["sum", {}, field(name)]) }),
    );
    const swap = edited(base, (data) => data.dataset_query.stages[0].aggregation.reverse());
    const draw = edited(base, (data) => Object.assign(data, { visualization_settings: { "scalar.field": "sum" } }));
    expect((await mergeTexts(base, swap, draw)).conflicts).toEqual([expect.stringContaining('now "sum_2"')]);
  });

  test("their comment is kept, and their edit is still checked", async () => {
    const base = TREE[FILES.dashboard];
    const theirs = (edit) => edited(base, edit).replace("\ntabs:", "\n# Reviewed\ntabs:");
    const ours = edited(base, (data) => data.parameters.pop(), inTile(2, { parameter_mappings: [] }));
    expect(await mergeTexts(base, ours, theirs(inTile(0, { size_y: 1 })))).toMatchObject({
      conflicts: [],
      text: expect.stringContaining("# Reviewed"),
    });
    expect(
      (await mergeTexts(base, ours, theirs(inTile(0, { inline_parameters: ["b5d93c44"] })))).conflicts,
    ).toHaveLength(1);
  });

  test("any other file gets git's merge", async () => {
    expect((await mergeTexts("a\nb\nc\n", "x\nb\nc\n", "a\nb\ny\n")).text).toBe("x\nb\ny\n");
    expect((await mergeTexts("a\n", "b\n", "c\n")).text).toStartWith("<<<<<<<");
  });
});

test.each(["merge", "rebase"])("git %s uses it after init", async (verb) => {
  const folder = scratch();
  const git = (...args) =>
    spawnSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd: folder }).status;
  const path = `metabase/${FILES.dashboard}`;
  const commit = (...edits) => {
    writeFiles(folder, { [path]: edited(TREE[FILES.dashboard], ...edits) });
    return [git("add", "."), git("commit", "-m", "t")];
  };
  cpSync(CONTENT, join(folder, "metabase"), { recursive: true });
  git("init", "-b", "main");
  await init({ folder });
  commit();
  git("branch", "side");
  commit(addTile("one", 50));
  git("checkout", "side");
  commit(addTile("two", 60));
  expect(git(verb, "main")).toBe(0);
  expect(readFiles(join(folder, "metabase"))[FILES.dashboard]).toMatch(/one_.*two_|two_.*one_/s);
});
