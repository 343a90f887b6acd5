import { createRequire } from "node:module";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import type { Severity } from "./rule.js";
import { RULES, type RuleSettings } from "./rules/index.js";

export interface LevelOptions {
  rules?: RuleSettings;
  /** Other levels for the files that match a glob, from the tree's root. A later one wins. */
  overrides?: { files: string[]; rules: RuleSettings }[];
}

const DEFAULTS = new Map<string, Severity>(RULES.map(({ id, severity }) => [id, severity]));

export function requireRules(settings: RuleSettings): void {
  for (const [id, level] of Object.entries(settings)) {
    if (!DEFAULTS.has(id)) throw new UsageError(`There is no rule "${id}".${didYouMean(id, DEFAULTS.keys())}`);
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
    this.rules = rules;
    this.overrides = overrides.map((override) => ({ matches: globMatcher(override.files), rules: override.rules }));
    for (const layer of [{ rules }, ...overrides]) requireRules(layer.rules);
  }

  of(rule: string, path: string): Severity | "off" {
    const override = this.overrides.findLast(({ matches, rules }) => rule in rules && matches(path));
    return (override?.rules ?? this.rules)[rule] ?? DEFAULTS.get(rule) ?? "off";
  }

  isOnAnywhere(rule: string): boolean {
    return this.rules[rule] !== "off" || this.overrides.some(({ rules }) => (rules[rule] ?? "off") !== "off");
  }
}
