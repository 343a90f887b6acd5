import { describe, expect, test } from "bun:test";
import { applyEdits, caseValidator, filesOf, loadCases, pathOf } from "../../../test/rule-cases.js";
import { inventoryOf } from "../../project/open-tree";
import { examine } from "../examine";
import { resultOf } from "../result";
import { HEALTH_RULES, RULES, ruleNamed } from "./index";

// Runs the *.cases.yaml files. test/rule-cases.md says how to write one.

const CASES = loadCases();
const validateAsGiven = caseValidator({ examine, resultOf, inventoryOf });

// A rule that is off by default is switched on for its own cases, in which a public link is no finding by itself.
function validate(one, files, options = {}) {
  const own = HEALTH_RULES.includes(one.rule) ? { [one.rule]: "warning", "public-link": "off" } : {};
  return validateAsGiven(one, files, { ...options, rules: { ...own, ...options.rules } });
}

test.each([true, false])("every rule has a case with fails: %p", (fails) => {
  const covered = new Set(CASES.filter((one) => one.fails === fails).map(({ rule }) => rule));
  expect([...covered].sort()).toEqual(RULES.map(({ id }) => id).sort());
});

test("cases lie beside their rule", async () => {
  for (const { source, rule } of CASES) {
    const { default: group } = await import(`./${source.replace(".cases.yaml", ".ts")}`);
    expect(Object.keys(group.rules)).toContain(rule);
  }
});

test.each(["content", "metadata"])("the example's %s has no findings", async (tree) => {
  const unedited = { given: [], edit: [], tree, metadata: true };
  expect((await validate(unedited, filesOf(unedited).after)).findings).toEqual([]);
});

/** Without the finding of the rule that the case names under `also`, which must be there. */
async function validateOwnRule(one, files, options) {
  const result = await validate(one, files, options);
  if (one.also) expect(result.findings.map(({ rule }) => rule)).toContain(one.also);
  return { ...result, findings: result.findings.filter(({ rule }) => rule !== one.also) };
}

async function expectOneFinding(one, files) {
  const result = await validateOwnRule(one, files);
  const { rule, category = ruleNamed(rule).category, says, line } = one;
  expect(result.findings).toMatchObject([{ rule, category, message: expect.stringContaining(says) }]);
  expect(JSON.stringify(result)).not.toContain("hunter2");
  const [finding] = result.findings;
  const path = pathOf(one, finding);
  const last = one.edit.at(-1);
  expect(path).toEndWith(one.in ?? last.moveTo ?? last.copyTo ?? last.file);
  if (typeof line === "number") {
    expect(finding.line).toBe(line);
  } else {
    expect(`${files.get(path)}`.split("\n")[finding.line - 1]).toContain(line);
  }
  return { id: finding.id, path };
}

async function expectSameAfterMove(one, files, { id, path }, folder) {
  const moveTo = path.replace(/\/collections\/(?=.*\.yaml$)/, `$&${folder}/`).replace(/\.\w+$/, "-moved$&");
  const moved = applyEdits(files, [{ file: path, moveTo }]);
  if (one.tiedTo !== "name") {
    // Latin-1 keeps every byte as it is.
    const text = moved.get(moveTo).toString("latin1");
    moved.set(moveTo, Buffer.from(text.replace(/^name: /m, "name: New "), "latin1"));
  }
  expect((await validateOwnRule(one, moved)).findings).toMatchObject([{ id }]);
  // What only a comparison shows is not counted once both states have it.
  const old = one.since || one.also ? expect.any(Number) : 1;
  expect(await validate(one, moved, { earlier: files })).toMatchObject({ findings: [], old });
}

for (const { id: rule } of RULES) {
  describe(rule, () => {
    for (const one of CASES.filter((other) => other.rule === rule)) {
      test(`${one.fails ? "fails" : "passes"}: ${one.name}`, async () => {
        const { before, after } = filesOf(one);
        if (one.given.length > 0) expect((await validate(one, before)).findings).toEqual([]);
        if (!one.fails) {
          expect((await validate(one, after)).findings).toEqual([]);
          return;
        }
        const found = await expectOneFinding(one, after);
        expect((await validateOwnRule(one, after, { rules: { [rule]: "off" } })).findings).toEqual([]);
        // In a metadata tree, a file's path and name are its identity.
        if (one.tree !== "content" || one.tiedTo === "path") return;
        for (const firstOrLast of ["a", "z"]) await expectSameAfterMove(one, after, found, firstOrLast);
      });
    }
  });
}

test.each(HEALTH_RULES)("%s is off until it is given a level", async (rule) => {
  const one = CASES.find((other) => other.rule === rule && other.fails);
  const { findings } = await validateAsGiven(one, filesOf(one).after);
  expect(findings.map((finding) => finding.rule)).not.toContain(rule);
});
