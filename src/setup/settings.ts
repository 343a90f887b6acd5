import { readFileSync } from "node:fs";
import { dirname, posix, relative, resolve } from "node:path";
import { asList, asMap, asText, mapsIn, mapValues, pathText } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { type LevelOptions, requireRules } from "../findings/levels.js";
import type { RuleSettings } from "../findings/rules/index.js";
import { complaint, departures, type ShapeError } from "../findings/shape.js";
import { readYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";

export const SETTINGS_NAME = "mbtree.yaml";

/** The contents of `mbtree.yaml`, with the paths of its sources made relative to the working folder. */
export interface Settings extends LevelOptions {
  content?: string;
  metadata?: string;
}

const KEYS = ["content", "metadata", "rules", "overrides", "files"];

function explain(error: ShapeError): string {
  if (error.keyword !== "additionalProperties") return `${pathText(error.path) || "The file"} ${complaint(error)}`;
  const key = `${error.params.additionalProperty}`;
  const isConnection = /url|host|key|token|secret|password/i.test(key);
  const advice = isConnection
    ? " Addresses and credentials go in MB_URL and MB_API_KEY, never in this file."
    : didYouMean(key, KEYS);
  return `There is no setting "${key}".${advice || " The settings are content, metadata, rules and overrides."}`;
}

/** Makes a source's path relative to the working folder. As written, it is relative to the settings file. */
function fromHere(file: string, source: string | undefined): string | undefined {
  if (source === undefined) return undefined;
  const [, prefix = "", path = ""] = /^((?:git|dbt):[^:]*(?::|$))?(.*)$/s.exec(source) ?? [];
  return prefix.replace(/[^:]$/, "$&:") + (relative(".", resolve(dirname(file), path)) || ".");
}

export function readSettings(file: string, bytes = readFileSync(file)): Settings {
  const name = relative(".", file);
  const data = readYaml(name, bytes);
  const [error] = departures("mbtree", data);
  if (error) {
    const { line } = new YamlSyntax(`${bytes}`).find([
      ...error.path,
      ...[asText(error.params.additionalProperty) ?? []].flat(),
    ]);
    throw new MbtreeError(`${name}, line ${line}: ${explain(error)}`);
  }
  const levels = (given: unknown): RuleSettings => {
    const rules = mapValues(asMap(given), (level) => level || "off") as RuleSettings;
    try {
      requireRules(rules);
    } catch (fault) {
      throw fault instanceof UsageError ? new MbtreeError(`${name}: ${fault.message}`) : fault;
    }
    return rules;
  };
  const { content, metadata, rules, overrides } = asMap(data);
  // A glob is relative to the content tree, or to the settings file if it starts with the content's folder.
  const root = posix.normalize(`${content}/`);
  const inTree = (glob: unknown): string[] =>
    `${glob}`.startsWith(root) ? [`${glob}`, `${glob}`.slice(root.length) || "**"] : [`${glob}`];
  return {
    content: fromHere(file, asText(content)),
    metadata: fromHere(file, asText(metadata)),
    rules: levels(rules),
    overrides: mapsIn(overrides).map((override) => ({
      files: asList(override.files).flatMap(inTree),
      rules: levels(override.rules),
    })),
  };
}
