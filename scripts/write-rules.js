// npm run docs: writes docs/rules.md from the rules themselves.
import { writeFileSync } from "node:fs";
import { RULES } from "../dist/findings/rules/index.js";

function table(title, severity) {
  const rules = RULES.filter((rule) => rule.severity === severity).sort((a, b) => (a.id < b.id ? -1 : 1));
  const rows = rules.map(({ id, reason, fix }) => `| \`${id}\` | ${reason} | ${fix} |`);
  return [`## ${title}`, "", "| Rule | Why it matters | The fix |", "| --- | --- | --- |", ...rows].join("\n");
}

const introduction =
  "Each finding of `mbtree validate` has one of these ids. `--rule <id>=off|warning|error` changes its severity.";
const page = [
  "<!-- Made from src/validate/rules/ by npm run docs. -->",
  "# Rules",
  introduction,
  table("Errors", "error"),
  table("Warnings", "warning"),
];
writeFileSync("docs/rules.md", `${page.join("\n\n")}\n`);
