import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { scratchFolders } from "../../test/helpers";
import { KINDS } from "../../test/merge-edits";
import { examine } from "../findings/examine";
import { resultOf } from "../findings/result";
import { mergeFile } from "../index";
import { toMetabaseYaml } from "../yaml/metabase-style";
import { readExactly } from "./text";

const scratch = scratchFolders();
const RUNS = Number(process.env.MERGE_RUNS ?? 150);
const choices = fc.array(fc.nat(999), { minLength: 5, maxLength: 5 });
const edits = (minLength, maxLength) => fc.array(choices, { minLength, maxLength });
const picker =
  ([...numbers]) =>
  (list) =>
    list[numbers.shift() % list.length];

/** New things get names that no other side gives. */
function edited(kind, text, steps, side) {
  const data = readExactly(text);
  for (const [index, step] of steps.entries()) {
    const pick = picker(step);
    pick(kind.edits)(data, pick, `n${side}${index}`);
  }
  return toMetabaseYaml(data);
}

async function brokenRules(text) {
  const source = { name: "file", paths: ["collections/a.yaml"], links: [], read: () => Buffer.from(text) };
  return resultOf(await examine({ tree: { kind: "content", source } }, undefined, {})).findings.map(({ rule }) => rule);
}

/** The facts of the result that are not as the side that changed them has them, or else as in the base. */
function wrongFacts([base, ours, theirs, result]) {
  return [...new Set([base, ours, theirs, result].flatMap((facts) => [...facts.keys()]))].filter((key) => {
    // Only two things that both sides have can be put in an order by both.
    if (key.startsWith("order of") && ![ours, theirs, result].every((facts) => facts.has(key))) return false;
    const changed = [ours, theirs].filter((side) => side.get(key) !== base.get(key));
    return (changed.length > 0 ? changed : [base]).some((side) => side.get(key) !== result.get(key));
  });
}

test.each(Object.keys(KINDS))(
  "a clean merge holds both sides' edits and nothing else: %s",
  async (name) => {
    const kind = KINDS[name];
    const folder = scratch();
    const [base, ours, theirs] = ["base", "ours", "theirs"].map((file) => join(folder, file));
    let clean = 0;
    const property = async (start, earlier, ourSteps, theirSteps, comment) => {
      const old = edited(kind, toMetabaseYaml(kind.start(picker(start))), earlier, 1);
      const texts = [old, edited(kind, old, ourSteps, 2), edited(kind, old, theirSteps, 3)];
      for (const [side, file] of [base, ours, theirs].entries()) writeFileSync(file, comment + texts[side]);
      const { conflicts } = await mergeFile({ base, ours, theirs });
      const result = readFileSync(ours, "utf8");
      expect(result.includes("<<<<<<<")).toBe(conflicts.length > 0);
      if (conflicts.length > 0) return;
      clean++;
      expect(result).toStartWith(comment);
      expect(wrongFacts([...texts, result].map((text) => new Map(kind.facts(readExactly(text)))))).toEqual([]);
      expect(kind.dangling(readExactly(result))).toEqual([]);
      const known = [...(await brokenRules(texts[1])), ...(await brokenRules(texts[2]))];
      expect((await brokenRules(result)).filter((rule) => !known.includes(rule))).toEqual([]);
    };
    const comments = fc.constantFrom("", "", "# Reviewed\n");
    await fc.assert(fc.asyncProperty(choices, edits(0, 4), edits(1, 3), edits(1, 3), comments, property), {
      seed: 1,
      numRuns: RUNS,
      unbiased: true,
      endOnFailure: true,
    });
    // Calling everything a conflict would pass the rest.
    expect(clean).toBeGreaterThan(RUNS / 2);
  },
  0,
);
