import { count } from "../base/text.js";
import type { CheckResult } from "../check/check.js";
import type { Finding } from "../findings/findings.js";
import type { PageHead } from "../site/review-data.js";
import { code, diffAsMarkdown } from "./diff-markdown.js";
import { fileFrom, findingLines, type Listing, withEntity } from "./findings.js";
import { annotations } from "./github.js";
import { findingsAsSarif } from "./sarif.js";
import { asJson, type Colors } from "./style.js";
import { printable } from "./text.js";

const CATEGORIES = ["refused", "broken", "exposed", "advice"] as const;
const MOST_IN_A_COMMENT = 20;

/**
 * A new public link comes first, because it does not fail the check and is easy to miss. Failing findings come next.
 */
function inOrder({ findings }: CheckResult): CheckResult["findings"] {
  const rank = ({ rule, fails }: Finding): number => (rule === "public-link" ? -1 : Number(!fails));
  return findings.toSorted((a, b) => rank(a) - rank(b));
}

function comparison({ base, staged }: CheckResult): string {
  if (!base) return "There is no commit to compare with, so every finding is new.";
  const commit = base.isMergeBase ? `the merge base of HEAD and ${base.revision}` : base.revision;
  return `Compared ${staged ? "what is staged" : "the working tree"} with ${commit} (${base.commit.slice(0, 7)}).`;
}

function verdict({ passed, findings, unknown, old }: CheckResult): string {
  const kinds = CATEGORIES.flatMap((category) => {
    const amount = findings.filter((finding) => finding.category === category).length;
    return amount > 0 ? `${amount} ${category}` : [];
  });
  const parts = [
    findings.length > 0 ? `${count(findings.length, "new finding")} (${kinds.join(", ")})` : "no new findings",
    unknown.length > 0 && `${count(unknown.length, "thing")} not analysed`,
    old > 0 && `${count(old, "old finding")} left out`,
  ];
  return `${passed ? "Passed" : "Failed"}: ${parts.filter(Boolean).join("; ")}`;
}

function asText(result: CheckResult, colors: Colors): string {
  const findings = inOrder(result).map((finding) =>
    findingLines(
      finding,
      finding.root ?? result.root,
      (finding.fails ? colors.red : colors.yellow)(finding.category),
      colors,
    ),
  );
  const notes = result.notes.map((note) => printable(`Note: ${note}`)).join("\n");
  const last = (result.passed ? colors.green : colors.red)(verdict(result));
  return [...findings, notes, `${printable(comparison(result))}\n${last}`].filter(Boolean).join("\n\n");
}

/** The diff lists what breaks, so the verdict above it lists only the other findings. */
function besideTheDiff(result: CheckResult): (Finding & { place: string })[] {
  return inOrder(result)
    .filter(({ breaks, root }) => !breaks || root !== undefined)
    .map((finding) => ({
      ...finding,
      place: `${fileFrom(".", finding.root ?? result.root, finding.file)}:${finding.line}`,
    }));
}

/** What the HTML page says above the diff. */
export function pageHead(result: CheckResult): PageHead {
  const findings = besideTheDiff(result).map((finding) => {
    const { category, rule, place } = finding;
    return { category, rule, place, message: withEntity(finding) };
  });
  return { title: verdict(result), subtitles: [comparison(result)], isFailing: !result.passed, findings };
}

function asMarkdown(result: CheckResult): string {
  const others = besideTheDiff(result);
  const items = others.slice(0, MOST_IN_A_COMMENT).map((finding) => {
    return `- ${finding.fails ? `**${finding.category}**` : finding.category} ${code(withEntity(finding))} (${finding.rule}, ${code(finding.place, 100)})`;
  });
  if (others.length > items.length) items.push(`- and ${others.length - items.length} more`);
  const head = [`## ${verdict(result)}`, code(comparison(result)), items.join("\n")].filter(Boolean).join("\n\n");
  return `${head}\n\n${diffAsMarkdown(result, undefined, {}, Buffer.byteLength(head))}`;
}

/** For annotations and SARIF: a finding that fails the check is an error, and any other is a warning. */
function byVerdict(result: CheckResult): Listing {
  const findings = inOrder(result).map(
    (finding): Finding => ({ ...finding, severity: finding.fails ? "error" : "warning" }),
  );
  return { root: result.root, findings };
}

function asAnnotations(result: CheckResult): string {
  const lines = [...result.notes.map((note) => `Note: ${note}`), comparison(result), verdict(result)];
  return [...annotations(byVerdict(result)), ...lines.map(printable)].join("\n");
}

export const CHECK_FORMATS = {
  text: asText,
  json: asJson,
  markdown: asMarkdown,
  github: asAnnotations,
  sarif: (result) => findingsAsSarif(byVerdict(result)),
} satisfies Record<string, (result: CheckResult, colors: Colors) => string>;
