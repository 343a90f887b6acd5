import { expect, test } from "bun:test";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { dump } from "js-yaml";
import { isReordering } from "./reordering";

const word = fc.constantFrom("a", "b", "a\nname: b", "a\n\n- b", "fields:");
const field = fc.record({ name: word, description: word, parent_id: fc.array(word, { maxLength: 2 }) });
const table = fc.record({ name: word, description: word, fields: fc.array(field, { maxLength: 3 }) });
const fileOf = (data) => Buffer.from(dump(data, { noRefs: true }));
const backwards = (map) => Object.fromEntries(Object.entries(map).reverse());
const meaning = ({ name, description, fields }) => [
  name,
  description,
  fields.map((item) => JSON.stringify([item.name, item.description, item.parent_id])).sort(),
];

test("the order of fields and of keys is all that it overlooks", () => {
  fc.assert(
    fc.property(table, fc.constantFrom("name", "description", "parent_id"), (data, key) => {
      const reordered = backwards({ ...data, fields: data.fields.map(backwards).reverse() });
      expect(isReordering(fileOf(data), fileOf(reordered))).toBe(true);
      // The same lines, in other fields.
      const swapped = {
        ...data,
        fields: data.fields.map((item, index) => ({ ...item, [key]: data.fields.at(index - 1)[key] })),
      };
      const turned = {
        ...data,
        fields: data.fields.map((item) => ({ ...item, parent_id: item.parent_id.toReversed() })),
      };
      for (const other of [swapped, turned, { ...data, name: data.description, description: data.name }]) {
        expect(isReordering(fileOf(data), fileOf(other))).toBe(isDeepStrictEqual(meaning(data), meaning(other)));
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  (name, type) => `  -\n    name: ${name}\n    type: ${type}\n`,
  (name, type) => `- name: ${name}\n  facts:\n    type: ${type}\n    z: 1\n`,
  (name, type) => `  - name: ${name}\n    type: ${type}\n`,
])("a swap is seen in every layout", (item) => {
  const file = (first, second) => Buffer.from(`fields:\n${item("a", first)}${item("b", second)}`);
  expect(isReordering(file("x", "y"), file("y", "x"))).toBe(false);
});
