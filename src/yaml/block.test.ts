import { expect, test } from "bun:test";
import fc from "fast-check";
import { dump } from "js-yaml";
import { readBlockStyle } from "./block";
import { toMetabaseYaml } from "./metabase-style";
import { parseFully } from "./read";
import { exactValue, plainValue } from "./schema";

const text = fc.string({ unit: fc.constantFrom(..."ab \n:#'\"-[]{},?<\\|é😀1", "no", "word", "word"), maxLength: 4 });
const { map } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.integer(),
    fc.constant(null),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("map"),
  ),
  map: fc.dictionary(
    fc.oneof(fc.constantFrom("a", "b", "c", "1", "__proto__", "constructor", "long".repeat(40)), text),
    tie("value"),
    {
      minKeys: 1,
      maxKeys: 3,
      noNullPrototype: true,
    },
  ),
}));
const damage = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(2),
    fc.constantFrom("", ...` \n-:'"#|a&*?.,[]{}1\\/\t\r\0\x85\ufeff`, "? ", "<<", "- ", ": ", "\n  ", "---", "..."),
  ),
  { maxLength: 3 },
);

const writers = fc.constantFrom(
  toMetabaseYaml,
  (value) => dump(value, { lineWidth: -1 }),
  (value) => dump(value, { lineWidth: -1, flowLevel: 1 }),
  (value) => dump(value, { lineWidth: -1, flowLevel: 2, noArrayIndent: true }),
  (value) => dump(value, { lineWidth: -1, styles: { "!!null": "empty" } }).replaceAll("'1':", "1:"),
);

test("whatever the hot path accepts, js-yaml reads the same", () => {
  let accepted = 0;
  const property = fc.property(map, writers, damage, fc.boolean(), (value, write, changes, exact) => {
    const damaged = changes.reduce(
      (yaml, [place, cut, piece]) =>
        yaml.slice(0, place % (yaml.length + 1)) + piece + yaml.slice((place % (yaml.length + 1)) + cut),
      write(value),
    );
    const source = damaged.toWellFormed();
    const fast = readBlockStyle(Buffer.from(source), exact ? exactValue : plainValue);
    if (fast === undefined) return;
    accepted++;
    const onRepeatedKey = () => expect.unreachable("a repeated key must be left to js-yaml");
    expect(fast).toStrictEqual(parseFully(source, { exact, onRepeatedKey }));
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(accepted).toBeGreaterThan(1200);
});

test.each([
  ["lists and maps in brackets", "a: [Shop, null, 'x, y', {b: type/Text, c: [1, 2]}]\nd:\n- {}\n- {e: http://f}\n"],
  ["long keys", `a:\n  ? '["ref",1]'\n  : {b: c}\n  ? d\n  : e: f\n    g: h\n`],
  ["keys that are not text", "a:\n  1: b\n  2.5: c\n  true: {3: d}\n"],
  ["empty items", "a:\n- - b\n  -\n- \n-\nc: d\n"],
  ["SQL", "a: nextval('b'::regclass) << 1\nc: |2-\n      SELECT 1\n  FROM d\n"],
])("the hot path takes %s, which exports have", (_, source) => {
  expect(readBlockStyle(Buffer.from(source), plainValue)).toStrictEqual(parseFully(source));
});
