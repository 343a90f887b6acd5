import { isAbsolute, join, relative } from "node:path";
import { groupBy } from "../base/data.js";
import { count } from "../base/text.js";
import { describe } from "../content/outline.js";
import type { Finding } from "../findings/findings.js";
import type { ValidateResult } from "../findings/result.js";
import type { Colors } from "./style.js";
import { printable } from "./text.js";

const MOST_SHOWN = 5;

/** Findings, and the folder that their files are relative to. A finding's `root` overrides that folder. */
export interface Listing {
  root?: string;
  findings: (Finding & { root?: string })[];
}

/** A finding's file as seen from `base`, which is what editors and CI services need. */
export function fileFrom(base: string, root: string | undefined, file: string): string {
  if (root === undefined) return file;
  const path = relative(base, join(root, file));
  return (path.startsWith("..") && isAbsolute(root) ? join(root, file) : path).replaceAll("\\", "/");
}

export function withEntity({ entity, message }: Finding): string {
  return entity === undefined ? message : `${entity}: ${message}`;
}

export function findingsSummary({ files, errors, warnings }: ValidateResult): string {
  const found = errors + warnings === 0 ? "no problems" : `${count(errors, "error")}, ${count(warnings, "warning")}`;
  return `Checked ${count(files, "file")}: ${found}`;
}

function some(lines: string[]): string[] {
  const rest = lines.length - MOST_SHOWN;
  return rest > 0 ? [...lines.slice(0, MOST_SHOWN), `and ${rest} more; --format json lists them`] : lines;
}

/** `label` is the coloured word that says how grave it is. */
export function findingLines(finding: Finding, root: string | undefined, label: string, colors: Colors): string {
  const { file, line, rule, related = [], breaks = [] } = finding;
  const others = [
    ...some(related.map((other) => `also ${fileFrom(".", root, other)}`)),
    ...some(breaks.filter(({ builtOn }) => builtOn).map((broken) => `also breaks the ${describe(broken)}`)),
  ];
  return [
    `${colors.bold(printable(`${fileFrom(".", root, file)}:${line}`))} ${label} ${colors.dim(rule)}`,
    `  ${printable(withEntity(finding))}`,
    ...others.map((other) => colors.dim(`    ${printable(other)}`)),
  ].join("\n");
}

export function findingsAsText(result: ValidateResult, colors: Colors): string {
  const lines = (finding: Finding): string =>
    findingLines(
      finding,
      result.root,
      (finding.severity === "error" ? colors.red : colors.yellow)(finding.severity),
      colors,
    );
  const blocks = Array.from(groupBy(result.findings, ({ file }) => file).values(), (inFile) =>
    inFile.map(lines).join("\n"),
  );
  return [...blocks, findingsSummary(result)].join("\n\n");
}
