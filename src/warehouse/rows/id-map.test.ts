import { expect, test } from "bun:test";
import fc from "fast-check";
import { IdMap } from "./id-map";

test("an IdMap holds what a Map does", () => {
  const id = fc.oneof(fc.integer(), fc.integer({ min: -50, max: 3000 }), fc.string({ maxLength: 2 }));
  const entries = fc.array(fc.tuple(id, fc.integer({ min: 1 })), { minLength: 3000, maxLength: 4000 });
  fc.assert(
    fc.property(entries, fc.array(id, { minLength: 100 }), (pairs, others) => {
      const map = new IdMap();
      for (const [key, value] of pairs) map.set(key, value);
      const expected = new Map(pairs);
      const keys = [...expected.keys(), ...others];
      expect(keys.map((key) => map.get(key))).toEqual(keys.map((key) => expected.get(key)));
    }),
    { seed: 1, numRuns: 10 },
  );
});
