import type { ValidateResult } from "../validate/validate.js";
import { fileFrom, findingsSummary, withEntity } from "./findings.js";
import { printable } from "./text.js";

function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

/** Workflow commands, which GitHub shows beside the lines of a pull request. */
export function findingsAsAnnotations(result: ValidateResult): string {
  const repository = process.env.GITHUB_WORKSPACE ?? ".";
  const annotations = result.findings.map((finding) => {
    const file = escapeProperty(fileFrom(repository, result, finding.file));
    return `::${finding.severity} file=${file},line=${finding.line},title=${finding.rule}::${escapeData(withEntity(finding))}`;
  });
  return [...annotations, findingsSummary(result)].join("\n");
}
