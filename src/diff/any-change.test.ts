import { expect, test } from "bun:test";
import { dump, load } from "js-yaml";
import { CONTENT, ORDERS } from "../../test/example";
import { readFiles } from "../../test/helpers";
import { withValueAt } from "../base/data";
import { diffContent } from "./content";

const meta = (...names) => names.map((id, index) => ({ id, model: ["Database", "Schema", "Table", "Field"][index] }));
const settingsOf = (column, keys) => ({
  ...keys,
  "serdes/meta": [...meta(...ORDERS, column), { id: "1", model: "FieldUserSettings" }],
});
const long = "word ".repeat(200);
const EXTRA = {
  "databases/settings.yaml": {
    fields: [settingsOf("status", { visibility_type: "sensitive" }), settingsOf("total", { settings: { scale: 2 } })],
    "serdes/meta": [...meta(...ORDERS), { id: "1", model: "TableUserSettings" }],
  },
  "collections/future.yaml": {
    entity_id: "fromAFutureRelease001",
    name: "Future",
    parts: [{ rows: [{ a: 1, b: [1, "x", { deep: [{ er: true }] }] }, { a: 2 }] }, { name: "n", list: ["a", "b"] }],
    fields: [{ x: 1 }, { x: 2 }],
    prose: long,
    code: `${long}\n${long}`,
    "serdes/meta": [{ id: "fromAFutureRelease001", model: "Future" }],
  },
};

/** What the server derives, generates or caches, so that no person changes it. */
const NO_MEANING =
  /serdes\/meta|entity_id|created_at|card_schema|metabase_version|result_metadata|lib\/(?:type|uuid)|(?:base|effective)-type|^slug|\.position$|tags\.[^.]+\.id$|\._id$|^(?:query_type|table_id|source_card_id)|dashboard_tab_id\.0|dataset_query\.type$|entity\.(?:name|description|display)|target\.1\.2$|initial_sync_status|dbms_version/;

function* leaves(value, path = []) {
  if (typeof value !== "object" || value === null) {
    yield [path, value];
    return;
  }
  for (const [key, item] of Object.entries(value)) yield* leaves(item, [...path, key]);
}

const changed = (value) => ({ boolean: !value, number: value + 1 })[typeof value] ?? `${value}x`;
const sourceOf = (path, data) => ({ name: path, paths: [path], links: [], read: () => Buffer.from(dump(data)) });

test("any one change of meaning shows, in short lines that are not JSON", async () => {
  const example = Object.entries(readFiles(CONTENT)).map(([path, text]) => [path, load(text)]);
  const missed = [];
  let tried = 0;
  for (const [path, data] of [...example, ...Object.entries(EXTRA)]) {
    for (const [place, value] of leaves(data)) {
      if (NO_MEANING.test(place.join("."))) continue;
      tried++;
      const after = withValueAt(data, place, changed(value));
      const changes = await diffContent([sourceOf(path, data), sourceOf(path, after)], {});
      if (changes.length === 0) missed.push(`${path}: ${place.join(".")}`);
      for (const line of changes.flatMap(({ details }) =>
        details.flatMap(({ text, lines = [] }) => [text, ...lines]),
      )) {
        expect(line.length).toBeLessThanOrEqual(200);
        expect(line).not.toMatch(/[[{]"|undefined|\[object /);
      }
    }
  }
  expect(missed).toEqual([]);
  expect(tried).toBeGreaterThan(200);
});
