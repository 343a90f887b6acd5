import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../base/errors.js";
import type { Settings } from "../setup/settings.js";
import { warn } from "./terminal.js";

/** Reads the nearest `mbtree.yaml`, from the working folder upwards. Its parser is loaded only if there is one. */
export async function settings({ staged }: { staged?: boolean } = {}): Promise<Settings> {
  for (let folder = resolve("."); ; folder = dirname(folder)) {
    const file = join(folder, "mbtree.yaml");
    if (existsSync(file)) {
      const inIndex = staged && (await import("../files/ask-git.js")).askGit(folder, "show", ":./mbtree.yaml");
      return (await import("../setup/settings.js")).readSettings(file, inIndex ? Buffer.from(inIndex) : undefined);
    }
    if (dirname(folder) === folder) return {};
  }
}

/** The `--metadata` flag, or else the metadata in `mbtree.yaml`. An empty flag means no metadata. */
export async function metadataFrom(flags: { metadata?: string; staged?: boolean }): Promise<string | undefined> {
  return (flags.metadata ?? (await settings(flags)).metadata) || undefined;
}

/** Like `metadataFrom`, but only warns if the metadata in `mbtree.yaml` is absent, as in many deployment checkouts. */
export async function metadataIfPresent(flags: { metadata?: string; staged?: boolean }): Promise<string | undefined> {
  const metadata = await metadataFrom(flags);
  if (!metadata || flags.metadata || existsSync(metadata.replace(/^dbt:[^:]*:/, "")) || metadata.startsWith("git:")) {
    return metadata;
  }
  warn([`${metadata}, the metadata that mbtree.yaml names, does not exist and was not used.`]);
  return undefined;
}

export function required(value: string | undefined, ...names: string[]): string {
  if (value !== undefined) return value;
  const list = names.map((name) => `<${name}>`).join(" and ");
  throw new UsageError(`${list} ${names.length > 1 ? "arguments are" : "argument is"} required`);
}

/** The argument, or else the content in `mbtree.yaml`. Without either, the error asks for the arguments in `names`. */
export async function contentFrom(given: string | undefined, ...names: string[]): Promise<string> {
  return required(given ?? (await settings()).content, ...names);
}

/** Like `contentFrom`, for a command that writes to the tree. */
export async function targetFrom(given: string | undefined, ...names: string[]): Promise<string> {
  const target = await contentFrom(given, ...names);
  if (given === undefined && target.startsWith("git:")) {
    throw new UsageError(`The content in mbtree.yaml is ${target}, which cannot be written. Name a folder.`);
  }
  return target;
}

/** The settings' content, or else their metadata, for a command that reads either. */
export async function savedSource(...names: string[]): Promise<string> {
  const { content, metadata } = await settings();
  return required(content ?? metadata, ...names);
}

/** Whether a first argument is the source, where it could also be a name or a word. Without settings it always is. */
export async function isSourceArgument(argument: string): Promise<boolean> {
  const isPath = existsSync(argument) || /^\.{0,2}\/|\.(?:tgz|gz|tar|json)$/i.test(argument);
  if (/^(?:git:|dbt:|-$)/.test(argument) || (isPath && !argument.endsWith(".yaml"))) return true;
  const { content, metadata } = await settings();
  return (content ?? metadata) === undefined;
}

/** The rule levels of `mbtree.yaml`. Each `--rule <id>=<level>` wins over them, overrides included. */
export function levelsFrom(
  { rules, overrides }: Settings,
  flags: string[] = [],
): Pick<Settings, "rules" | "overrides"> {
  const asked = Object.fromEntries(flags.map((setting) => setting.split("=")));
  return {
    rules: { ...rules, ...asked },
    overrides: overrides?.map((override) => ({ ...override, rules: { ...override.rules, ...asked } })),
  };
}
