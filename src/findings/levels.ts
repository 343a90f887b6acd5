import { createRequire } from "node:module";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import type { Category, Severity } from "./rule.js";
import { HEALTH_RULES, RULES, type RuleId, type RuleSettings, ruleNamed } from "./rules/index.js";

export interface LevelOptions {
  rules?: RuleSettings;
  /** Other levels for the files that match a glob, from the tree's root. A later one wins. */
  overrides?: { files: string[]; rules: RuleSettings }[];
}

export interface Verdict {
  category: Category;
  severity: Severity;
  /** Whether it fails `check`. That follows from the category, unless the user has set the rule's level. */
  fails: boolean;
}

const IDS: string[] = RULES.map(({ id }) => id);

export function requireRules(settings: RuleSettings): void {
  for (const [id, level] of Object.entries(settings)) {
    if (!IDS.includes(id)) throw new UsageError(`There is no rule "${id}".${didYouMean(id, IDS)}`);
    if (!["off", "warning", "error"].includes(level)) {
      throw new UsageError(`Set the rule ${id} to off, warning or error.`);
    }
  }
}

function globMatcher(globs: string[]): (path: string) => boolean {
  const picomatch: typeof import("picomatch") = createRequire(import.meta.url)("picomatch");
  return picomatch(globs, { dot: true });
}

/** The level of each rule, in each file. */
export class Levels {
  private readonly rules: RuleSettings;
  private readonly overrides: { matches: (path: string) => boolean; rules: RuleSettings }[];

  constructor({ rules = {}, overrides = [] }: LevelOptions) {
    this.rules = { ...Object.fromEntries(HEALTH_RULES.map((id) => [id, "off" as const])), ...rules };
    this.overrides = overrides.map((override) => ({ matches: globMatcher(override.files), rules: override.rules }));
    for (const layer of [{ rules }, ...overrides]) requireRules(layer.rules);
  }

  /** Undefined if the rule is off in this file. */
  verdictOn(rule: RuleId, category: Category, path: string): Verdict | undefined {
    const override = this.overrides.findLast(({ matches, rules }) => rule in rules && matches(path));
    const level = (override?.rules ?? this.rules)[rule];
    if (level === "off") return undefined;
    return {
      category,
      severity: level ?? ruleNamed(rule).severity,
      fails: level ? level === "error" : category !== "advice",
    };
  }

  isOnAnywhere(rule: string): boolean {
    return this.rules[rule] !== "off" || this.overrides.some(({ rules }) => (rules[rule] ?? "off") !== "off");
  }
}
