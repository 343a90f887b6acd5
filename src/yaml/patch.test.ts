import { expect, test } from "bun:test";
import fc from "fast-check";
import { toMetabaseYaml } from "./metabase-style";
import { patchYaml } from "./patch";
import { parseYaml } from "./read";

const text = fc.string({ unit: fc.constantFrom(..."ab \n:#'\"-[é\t1", "no", "word"), maxLength: 5 });
const key = fc.oneof(fc.constantFrom("a", "b", "c", "k".repeat(130)), text);
const { map } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.integer(),
    fc.constant(null),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("map"),
  ),
  map: fc.dictionary(key, tie("value"), { maxKeys: 3, noNullPrototype: true }),
}));

test("Metabase's style reads back equal", () => {
  fc.assert(
    fc.property(map, (value) => expect(parseYaml(toMetabaseYaml(value))).toEqual(value)),
    { seed: 1, numRuns: 1000 },
  );
});

test("any text can take the place of any other, and going back restores the bytes", () => {
  const around = (value) => ({ first: [value, { inner: value }], last: value });
  const property = fc.property(text, text, (from, to) => {
    const original = `# a comment\n${toMetabaseYaml(around(from))}`;
    const there = patchYaml("f", original, around(to));
    expect(parseYaml(there)).toEqual(around(to));
    expect(there).toStartWith("# a comment\n");
    if (!`${from}${to}`.includes("\n")) expect(patchYaml("f", there, around(from))).toBe(original);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ['a: "x" # c\nb: [x, 1.0]\n', { a: "y", b: ["p, q", 1] }, "a: \"y\" # c\nb: ['p, q', 1.0]\n"],
  ["a: >\n  select x\n  from t\n", { a: "select x from u\n" }, "a: >\n  select x\n  from u\n"],
  ['a: "select\\tx \\nfrom t"\n', { a: "select\tx \nfrom u" }, 'a: "select\\tx \\nfrom u"\n'],
  ["a: 1\r\nb:\r\n  c: 2\r\n# d\r\nd: 3\r\n", { a: 1, n: "x", d: 3 }, "a: 1\r\n# d\r\nn: x\r\nd: 3\r\n"],
  ["a: x\rb: y\r", { a: "x", b: "z" }, "a: x\rb: z\r"],
  ["\ufeffa: x\n", { a: "é" }, "\ufeffa: é\n"],
  ["m:\n- id: a\n- id: c\n", { m: [{ id: "a" }, { id: "b" }, { id: "c" }] }, "m:\n- id: a\n- id: b\n- id: c\n"],
  ["'[\"a\"]':\n  k: 1.0\n", { '["b"]': { k: 1 } }, "'[\"b\"]':\n  k: 1.0\n"],
])("changes only what must change in %j", (before, value, after) => {
  expect(patchYaml("f", before, value)).toBe(after);
});
