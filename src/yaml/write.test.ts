import { expect, test } from "bun:test";
import fc from "fast-check";
import { dump, load } from "js-yaml";
import { parseYaml } from "./read";
import { looksLikeOtherType } from "./scalars";
import { yamlEntry } from "./write";

const pieces = [..."aN \n:#'\"-_.,[é\t\u00a0\u2028重😀10", "no", "null", ": ", " #", "y", "word"];
const text = fc.oneof(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 }), fc.string({ unit: "binary" }));
const scalar = fc.oneof({ arbitrary: text, weight: 6 }, fc.integer(), fc.double(), fc.constantFrom(null, true, 0));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie("value")),
    fc.dictionary(text, tie("value"), { noNullPrototype: true }),
  ),
}));

/** The one intended difference: js-yaml leaves some YAML 1.1 numbers bare. */
function isBareInJsYaml(item) {
  if (typeof item === "string") return looksLikeOtherType(item) && dump(item) === `${item}\n`;
  return typeof item === "object" && item !== null && Object.entries(item).flat().some(isBareInJsYaml);
}

test("any value is written as js-yaml writes it, and loads back equal", () => {
  const property = fc.property(fc.oneof(fc.constant("name"), text), value, (key, item) => {
    const expected = { fields: [{ [key]: item }] };
    const written = `fields:\n  - ${yamlEntry(key, item, "    ")}`;
    if (!isBareInJsYaml(expected)) expect(written).toBe(dump(expected, { lineWidth: -1, noRefs: true }));
    expect(load(written)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each(["1_000", "0b1_0", "1_0.5", "1:30", "no", "2024-01-02", "1e3"])("%s stays text under YAML 1.1", (item) => {
  expect(parseYaml(`key: ${item}`).key).not.toBe(item);
  expect(parseYaml(yamlEntry("key", item, "")).key).toBe(item);
});
