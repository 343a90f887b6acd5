// npm run docs: writes docs/rules.md from the rules themselves.
import { writeFileSync } from "node:fs";
import { RULES } from "../dist/findings/rules/index.js";

const CATEGORIES = {
  refused: "The import stops, or skips the item.",
  broken: "It imports, and then fails, stays empty or shows other numbers.",
  exposed: "A secret is in the tree, or a tenant's rows leak.",
  advice: "Worth knowing. These do not fail `check`.",
};

function section([category, meaning]) {
  const rules = RULES.filter((rule) => rule.category === category).sort((a, b) => (a.id < b.id ? -1 : 1));
  const rows = rules.map(
    ({ id, severity, isOffByDefault, reason, fix }) =>
      `| \`${id}\` | ${isOffByDefault ? "off" : severity} | ${reason} | ${fix} |`,
  );
  const table = ["| Rule | In `validate` | Why it matters | The fix |", "| --- | --- | --- | --- |", ...rows];
  return [`## ${category}`, meaning, table.join("\n")].join("\n\n");
}

const page = [
  "<!-- Made from src/findings/rules/ by npm run docs. -->",
  "# Rules",
  "Each finding has one of these ids. `--rule <id>=off|warning|error` sets its level. A rule stands under its usual category; a finding may have another, as when a missing field is `broken` and a missing card `refused`.",
  "A rule that is marked `off` is off by default in `validate` and `check`, even with `--strict`. To switch it on, give it a level: `--rule unused-question=warning` for one run, or `rules: { unused-question: warning }` in `mbtree.yaml`.",
  ...Object.entries(CATEGORIES).map(section),
];
writeFileSync("docs/rules.md", `${page.join("\n\n")}\n`);
