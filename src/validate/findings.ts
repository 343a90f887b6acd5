import { compareText, detach, groupBy, type Path } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { referencesOf } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import type { Link } from "../content/outline.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { decodeYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";
import type { Severity, SharedProblem } from "./rule.js";
import { RULES, type RuleId, type RuleSettings } from "./rules/index.js";

export interface Finding {
  rule: RuleId;
  severity: Severity;
  /** From the root of the tree. */
  file: string;
  line: number;
  /** The name of the entity in that file. */
  entity?: string;
  message: string;
  /** Other files that have the same cause. */
  related?: string[];
}

/** Collects problems as findings, with their severity and line. */
export class Findings {
  private readonly findings: Finding[] = [];
  private readonly levels: Map<string, Severity | "off">;
  private recent: { file: string; syntax: YamlSyntax } | undefined;
  private recentReferences: { file: string; byTarget: Map<string, ReturnType<typeof referencesOf>> } | undefined;

  constructor(
    readonly source: Source,
    settings: RuleSettings = {},
  ) {
    this.levels = new Map(RULES.map(({ id, severity }) => [id, severity]));
    for (const [id, level] of Object.entries(settings)) {
      if (!this.levels.has(id)) throw new UsageError(`There is no rule "${id}".${didYouMean(id, this.levels.keys())}`);
      if (!["off", "warning", "error"].includes(level)) {
        throw new UsageError(`Set the rule ${id} to off, warning or error.`);
      }
      this.levels.set(id, level);
    }
  }

  isOn(rule: string): boolean {
    return this.levels.get(rule) !== "off";
  }

  add(rule: string, { subject, link, line, message, related = [], ...problem }: SharedProblem): void {
    const { path: file, name } = subject;
    const severity = this.levels.get(rule) ?? "off";
    if (severity === "off") return;
    const path = link ? this.pathOf(file, link) : problem.path;
    this.findings.push({
      rule: rule as RuleId,
      severity,
      file,
      line: line ?? (path?.length ? this.lineOf(file, path) : 1),
      ...(name !== undefined && { entity: detach(name) }),
      message: detach(message),
      ...(related.length > 0 && { related }),
    });
  }

  private syntaxOf(file: string): YamlSyntax {
    if (this.recent?.file !== file) this.recent = { file, syntax: new YamlSyntax(decodeYaml(this.source.read(file))) };
    return this.recent.syntax;
  }

  /** A key at the top is found without the cost of a syntax tree. */
  private lineOf(file: string, path: Path): number {
    const lines = path.length === 1 ? this.source.read(file).toString().split("\n") : [];
    return lines.findLastIndex((line) => line.startsWith(`${path[0]}:`)) + 1 || this.syntaxOf(file).find(path).line;
  }

  /** Summaries keep no places, so the file is read again, once for a run of its findings. */
  private pathOf(path: string, { target, role }: Link): Path | undefined {
    if (this.recentReferences?.file !== path) {
      const entity = readEntity(this.source, path);
      const byTarget = groupBy(entity ? referencesOf(entity) : [], ({ model, id }) => identityOf(model, id));
      this.recentReferences = { file: path, byTarget };
    }
    const matches = (this.recentReferences.byTarget.get(target) ?? []).filter((reference) => reference.role === role);
    return (matches.find((reference) => reference.path.length > 1) ?? matches[0])?.path;
  }

  sorted(): Finding[] {
    return this.findings.toSorted((a, b) => compareText(a.file, b.file) || a.line - b.line);
  }
}
