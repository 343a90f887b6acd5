import { compareText, detach, groupBy, type Path } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { referencesOf } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import type { Link, Summary } from "../content/outline.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { decodeYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";
import { type Problem, RULES, type RuleId, type Severity } from "./rules.js";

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

export type RuleSettings = Record<string, Severity | "off">;

/** Settings that switch off every other rule. */
export function onlyRules(keeps: (id: RuleId) => boolean): RuleSettings {
  return Object.fromEntries(
    Object.keys(RULES)
      .filter((id) => !keeps(id as RuleId))
      .map((id) => [id, "off"]),
  );
}

export interface Subject {
  path: string;
  name?: string;
}

/** Collects problems as findings, with their severity and line. */
export class Findings {
  private readonly findings: Finding[] = [];
  private recent: { file: string; syntax: YamlSyntax } | undefined;
  private recentReferences: { file: string; byTarget: Map<string, ReturnType<typeof referencesOf>> } | undefined;

  constructor(
    readonly source: Source,
    private readonly settings: RuleSettings = {},
  ) {
    for (const [id, level] of Object.entries(settings)) {
      if (!Object.hasOwn(RULES, id)) {
        throw new UsageError(`There is no rule "${id}".${didYouMean(id, Object.keys(RULES))}`);
      }
      if (!["off", "warning", "error"].includes(level)) {
        throw new UsageError(`Set the rule ${id} to off, warning or error.`);
      }
    }
  }

  isOn(rule: RuleId): boolean {
    return this.settings[rule] !== "off";
  }

  add({ path: file, name }: Subject, { rule, path, line, message }: Problem, related: string[] = []): void {
    const severity = this.settings[rule] ?? RULES[rule].severity;
    if (severity === "off") return;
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

  syntaxOf(file: string): YamlSyntax {
    if (this.recent?.file !== file) this.recent = { file, syntax: new YamlSyntax(decodeYaml(this.source.read(file))) };
    return this.recent.syntax;
  }

  /** A key at the top is found without the cost of a syntax tree. */
  private lineOf(file: string, path: Path): number {
    const lines = path.length === 1 ? this.source.read(file).toString().split("\n") : [];
    return lines.findLastIndex((line) => line.startsWith(`${path[0]}:`)) + 1 || this.syntaxOf(file).find(path).line;
  }

  /** Summaries keep no places, so the file is read again, once for a run of its findings. */
  pathOf({ path }: Summary, { target, role }: Link): Path | undefined {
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
