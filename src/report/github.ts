import { fileFrom, type Listing, withEntity } from "./findings.js";
import { printable } from "./text.js";

function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

/** Workflow commands, which GitHub shows beside the lines of a pull request. */
export function annotations({ root, findings }: Listing): string[] {
  const repository = process.env.GITHUB_WORKSPACE ?? ".";
  return findings.map((finding) => {
    const file = escapeProperty(fileFrom(repository, finding.root ?? root, finding.file));
    return `::${finding.severity} file=${file},line=${finding.line},title=${finding.rule}::${escapeData(withEntity(finding))}`;
  });
}
