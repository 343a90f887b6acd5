// npm run docs: writes docs/rules.md and a page for each rule, from the rules and their test cases.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { structuredPatch } from "diff";
import { examine } from "../dist/findings/examine.js";
import { resultOf } from "../dist/findings/result.js";
import { RULES } from "../dist/findings/rules/index.js";
import { inventoryOf } from "../dist/project/open-tree.js";
import { printable } from "../dist/report/text.js";
import { caseValidator, filesOf, loadCases, pathOf } from "../test/rule-cases.js";

const NOTICE = "<!-- Made from src/findings/rules/ by npm run docs. -->";
const CATEGORIES = {
  refused: "The import stops, or skips the item.",
  broken: "It imports, and then fails, stays empty or shows other numbers.",
  exposed: "A secret is in the tree, or a tenant's rows leak.",
  advice: "Worth knowing. These do not fail `check`.",
};
const LONGEST_LINE = 160;
const CASES = loadCases();
const validate = caseValidator({ examine, resultOf, inventoryOf });

const levelOf = ({ severity, isOffByDefault }) => (isOffByDefault ? "off" : severity);
const fenced = (language, lines) => ["```".concat(language), ...lines, "```"].join("\n");
/** Outside code, these signs would be read as Markdown. */
const plain = (text) => text.replace(/`[^`]*`|([<*[\\|])/g, (match, sign) => (sign ? `\\${sign}` : match));

function editOf(path, before, after, [edit]) {
  if (after === null) return `\`${path}\` is a symbolic link.`;
  if (after === undefined) return `\`${path}\` is removed.`;
  if (edit?.saveAs) return `\`${path}\` is saved as ${edit.saveAs}.`;
  const { hunks } = structuredPatch("", "", `${before ?? ""}`, `${after}`, "", "", { context: 3 });
  const lines = hunks
    .flatMap((hunk, index) => [...(index ? [" …"] : []), ...hunk.lines])
    .map((line) => printable(line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line).trimEnd());
  return `${before ? "In" : "A new file,"} \`${path}\`:\n\n${fenced("diff", lines)}`;
}

/** What the edits do, a paragraph for each file. */
function editsBetween(before, after, edits) {
  const paths = [...new Set([...after.keys(), ...before.keys()])];
  const copies = edits.filter((edit) => edit.moveTo ?? edit.copyTo);
  const isEdited = (path) => before.get(path) !== after.get(path);
  const isCopy = (path) => [...before.values()].includes(after.get(path));
  const isMoved = (path) => !after.has(path) && copies.some(({ file }) => path.endsWith(file));
  return [
    ...copies.map(
      ({ file, moveTo, copyTo }) => `\`${file}\` is ${moveTo ? "moved" : "copied"} to \`${moveTo ?? copyTo}\`.`,
    ),
    ...paths
      .filter((path) => isEdited(path) && !isCopy(path) && !isMoved(path))
      .map((path) =>
        editOf(
          path,
          before.get(path),
          after.get(path),
          edits.filter(({ saveAs }) => saveAs),
        ),
      ),
  ];
}

async function exampleOf(rule, one) {
  const { before, after } = filesOf(one);
  const rules = rule.isOffByDefault ? { [rule.id]: rule.severity } : undefined;
  const finding = (await validate(one, after, { rules })).findings.find((found) => found.rule === rule.id);
  const preparation = editsBetween(filesOf({ given: [], edit: [] }).before, before, one.given);
  const flag = (one.since && "`check`, or `validate --since`,") || (one.against && "`validate --against`") || "mbtree";
  return [
    `${plain(one.name)}. This is an edit of the example in \`examples/v1\`.`,
    ...(preparation.length > 0 ? ["It starts from this healthy state.", ...preparation, "Then comes the fault."] : []),
    ...editsBetween(before, after, one.edit),
    `${flag} reports:`,
    fenced("text", [`${pathOf(one, finding)}:${finding.line} ${rule.id}`, `  ${printable(finding.message)}`]),
  ];
}

async function pageOf(rule) {
  const own = CASES.filter((one) => one.rule === rule.id);
  const [first, ...others] = own.filter(({ fails }) => fails);
  const list = (title, cases) =>
    cases.length > 0 ? [`## ${title}`, cases.map(({ name }) => `- ${plain(name)}.`).join("\n")] : [];
  return [
    NOTICE,
    `# ${rule.id}`,
    `${plain(rule.summary)}.`,
    `Its usual [category](../rules.md#${rule.category}) is \`${rule.category}\`, and its level in \`validate\` is \`${levelOf(rule)}\`.`,
    "## What goes wrong in Metabase",
    `${rule.reason}.`,
    "## Example",
    ...(await exampleOf(rule, first)),
    "## The fix",
    `${rule.fix}.`,
    ...list("Also reported", others),
    ...list(
      "Not reported",
      own.filter(({ fails }) => !fails),
    ),
  ];
}

function section([category, meaning]) {
  const rules = RULES.filter((rule) => rule.category === category).sort((a, b) => (a.id < b.id ? -1 : 1));
  const rows = rules.map(
    (rule) => `| [\`${rule.id}\`](rules/${rule.id}.md) | ${levelOf(rule)} | ${plain(rule.summary)} |`,
  );
  const table = ["| Rule | In `validate` | What it finds |", "| --- | --- | --- |", ...rows];
  return [`## ${category}`, meaning, table.join("\n")].join("\n\n");
}

function write(path, parts) {
  // The cases' secret must not look like one to whoever searches a report for leaks.
  writeFileSync(path, `${parts.join("\n\n").replaceAll("hunter2", "…")}\n`);
}

rmSync("docs/rules", { recursive: true, force: true });
mkdirSync("docs/rules");
for (const rule of RULES) write(`docs/rules/${rule.id}.md`, await pageOf(rule));
write("docs/rules.md", [
  NOTICE,
  "# Rules",
  "Every finding names the rule that found it. A rule's page says what goes wrong in Metabase, and shows an example and the fix.",
  "`--rule <id>=off|warning|error` sets a rule's level for one run, and `rules:` in `mbtree.yaml` sets it for good. A rule that is marked `off` runs only when you give it a level; `--strict` does not switch it on.",
  "Each rule stands under its usual category. A finding may have another: a missing field is `broken`, but a missing card is `refused`.",
  ...Object.entries(CATEGORIES).map(section),
]);
