import { expect, test } from "bun:test";
import fc from "fast-check";
import { dump } from "js-yaml";
import { readBlockStyle } from "./block";
import { toMetabaseYaml } from "./metabase-style";
import { parseFully } from "./read";
import { plainValue } from "./schema";

const text = fc.string({ unit: fc.constantFrom(..."ab \n:#'\"-[|é😀1", "no", "word", "word"), maxLength: 4 });
const { map } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.integer(),
    fc.constant(null),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("map"),
  ),
  map: fc.dictionary(fc.oneof(fc.constantFrom("a", "b", "c"), text), tie("value"), {
    minKeys: 1,
    maxKeys: 3,
    noNullPrototype: true,
  }),
}));
const damage = fc.array(
  fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...` \n-:'"#|a&*?.`, "- ", ": ", "\n  ", "---", "...")),
  { maxLength: 3 },
);

test("whatever the hot path accepts, js-yaml reads the same", () => {
  let accepted = 0;
  const property = fc.property(map, fc.boolean(), damage, (value, isMetabase, changes) => {
    const damaged = changes.reduce(
      (yaml, [place, cut, piece]) =>
        yaml.slice(0, place % (yaml.length + 1)) + piece + yaml.slice((place % (yaml.length + 1)) + cut),
      isMetabase ? toMetabaseYaml(value) : dump(value, { lineWidth: -1 }),
    );
    const source = damaged.toWellFormed();
    const fast = readBlockStyle(source, plainValue);
    if (fast === undefined) return;
    accepted++;
    expect(fast).toEqual(parseFully(source));
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(accepted).toBeGreaterThan(800);
});
