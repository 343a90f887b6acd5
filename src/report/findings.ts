import { isAbsolute, join, relative } from "node:path";
import { groupBy } from "../base/data.js";
import { count } from "../base/text.js";
import type { Finding } from "../validate/findings.js";
import type { ValidateResult } from "../validate/validate.js";
import type { Colors } from "./style.js";
import { printable } from "./text.js";

const RELATED_SHOWN = 5;

/** A finding's file as seen from `base`, which is what editors and CI services need. */
export function fileFrom(base: string, { root }: ValidateResult, file: string): string {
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

export function findingsAsText(result: ValidateResult, colors: Colors): string {
  const blocks = Array.from(groupBy(result.findings, ({ file }) => file).values(), (findings) =>
    findings
      .flatMap((finding) => {
        const { file, line, severity, rule, related = [] } = finding;
        const place = colors.bold(printable(`${fileFrom(".", result, file)}:${line}`));
        const others = related.slice(0, RELATED_SHOWN).map((other) => `also ${fileFrom(".", result, other)}`);
        if (related.length > RELATED_SHOWN) {
          others.push(`and ${related.length - RELATED_SHOWN} more; --format json lists them`);
        }
        return [
          `${place} ${(severity === "error" ? colors.red : colors.yellow)(severity)} ${colors.dim(rule)}`,
          `  ${printable(withEntity(finding))}`,
          ...others.map((other) => colors.dim(`    ${printable(other)}`)),
        ];
      })
      .join("\n"),
  );
  return [...blocks, findingsSummary(result)].join("\n\n");
}
