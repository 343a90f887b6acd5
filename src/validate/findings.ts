import { compareText, detach, groupBy, type Path } from "../base/data.js";
import { count } from "../base/text.js";
import { referencesOf } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import type { Link } from "../content/outline.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { decodeYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";
import type { Baseline } from "./baseline.js";
import type { Levels } from "./levels.js";
import type { Severity, SharedProblem } from "./rule.js";
import type { RuleId } from "./rules/index.js";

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
  /** How many findings were left out because the baseline has them. */
  old = 0;
  private readonly findings: Finding[] = [];
  private recent: { file: string; syntax: YamlSyntax } | undefined;
  private recentReferences: { file: string; byTarget: Map<string, ReturnType<typeof referencesOf>> } | undefined;

  constructor(
    readonly source: Source,
    private readonly levels: Levels,
    private readonly baseline?: Baseline,
  ) {}

  isOn(rule: string): boolean {
    return this.levels.isOnAnywhere(rule);
  }

  /** Problems with one cause make one finding, or one for each severity that their files give them. */
  add(rule: string, problems: SharedProblem[]): void {
    for (const [severity, group] of groupBy(problems, ({ subject }) => this.levels.of(rule, subject.path))) {
      if (severity === "off") continue;
      const [first, ...others] = group.filter((problem) => !this.baseline?.take(rule, problem));
      if (!first) {
        this.old++;
        continue;
      }
      const files = new Set(others.map(({ subject }) => subject.path));
      files.delete(first.subject.path);
      const also = {
        message: `${first.message} The same goes for ${count(files.size, "other file")}.`,
        related: [...files].sort(),
      };
      this.record(rule as RuleId, severity, { ...first, ...(files.size > 0 && also) });
    }
  }

  private record(
    rule: RuleId,
    severity: Severity,
    { subject, link, line, message, related = [], ...problem }: SharedProblem,
  ): void {
    const { path: file, name } = subject;
    const path = link ? this.pathOf(file, link) : problem.path;
    this.findings.push({
      rule,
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
