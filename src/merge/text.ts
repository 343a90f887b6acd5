import { spawnSync } from "node:child_process";
import { diffLines } from "diff";
import { isMap, mapValues, type Path, Verbatim, valueAt } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { applySplices, type Splice } from "../base/splice.js";
import { shorten } from "../base/text.js";
import { fingerprint, Keyed } from "../compare/compare.js";
import { YamlError } from "../yaml/error.js";
import { yamlLibrary } from "../yaml/libraries.js";
import { scalarText, toMetabaseYaml } from "../yaml/metabase-style.js";
import { patchYaml } from "../yaml/patch.js";
import { parseYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";

/** Turns `Verbatim` scalars into plain values, except those that would be written back differently, such as `1.0`. */
function plain(value: unknown): unknown {
  if (value instanceof Verbatim) {
    const simple = /^(?:null|true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/.test(value.text) ? JSON.parse(value.text) : value;
    return `${simple}` === value.text ? simple : value;
  }
  if (Array.isArray(value)) return value.map(plain);
  return isMap(value) ? mapValues(value, plain) : value;
}

export function readExactly(text: string): unknown {
  return plain(parseYaml(text, { exact: true }));
}

/** Text that is equal for equal values. Unlike a fingerprint, it tells the number `50.0` from the text "50.0". */
export function exactly(value: unknown): string {
  const marked = (item: unknown): unknown => {
    if (item instanceof Verbatim) return { "\0": item.text };
    if (item instanceof Keyed) return marked([...item.items]);
    if (Array.isArray(item)) return item.map(marked);
    return isMap(item) ? mapValues(item, marked) : item;
  };
  return fingerprint(marked(value));
}

/** A patch writes `50.0` as `50`, so this gives each number the spelling that it has in `value`. */
function withSpellings(text: string, value: unknown): string {
  const written = readExactly(text);
  const { root } = new YamlSyntax(text);
  const { isCollection, isScalar } = yamlLibrary();
  const splicesIn = (wanted: unknown, path: Path): Splice[] => {
    if (exactly(wanted) === exactly(valueAt(written, path))) return [];
    const node = isCollection(root) && root.getIn(path, true);
    if (isScalar(node) && node.range) {
      return [{ start: node.range[0], end: node.range[1], text: scalarText(wanted, "") }];
    }
    return Object.entries(wanted ?? {}).flatMap(([key, item]) => (node ? splicesIn(item, [...path, key]) : []));
  };
  return applySplices(text, splicesIn(value, []));
}

/** The value in the style of our text, with its comments and layout, or undefined if that cannot be done. */
export function writtenLike(ours: string, value: unknown): string | undefined {
  const text = toMetabaseYaml(value);
  if (toMetabaseYaml(readExactly(ours)) === ours) return text;
  try {
    const patched = withSpellings(patchYaml("the file", ours, parseYaml(text)), value);
    return exactly(readExactly(patched)) === exactly(value) ? patched : undefined;
  } catch (error) {
    if (error instanceof MbtreeError || error instanceof YamlError) return undefined;
    throw error;
  }
}

/** One text with git's markers around the lines in which two differ. */
export function withMarkers(ours: string, theirs: string): string {
  const withNewline = (text: string): string => (text.endsWith("\n") ? text : `${text}\n`);
  let result = "";
  let open = { ours: "", theirs: "" };
  for (const { added, removed, value } of [
    ...diffLines(withNewline(ours), withNewline(theirs)),
    { added: false, removed: false, value: "" },
  ]) {
    if (added || removed) {
      open[added ? "theirs" : "ours"] += value;
      continue;
    }
    if (open.ours || open.theirs) result += `<<<<<<< ours\n${open.ours}=======\n${open.theirs}>>>>>>> theirs\n`;
    open = { ours: "", theirs: "" };
    result += value;
  }
  return result;
}

/** Git's own merge of three files. */
export function mergeAsText(base: string, ours: string, theirs: string): { content: Buffer; isClean: boolean } {
  const args = ["merge-file", "-p", "-L", "ours", "-L", "base", "-L", "theirs", "--", ours, base, theirs];
  const { status, stdout, stderr, error } = spawnSync("git", args, { maxBuffer: 1 << 30 });
  // It exits with the number of conflicts, up to 127.
  if (error || status === null || status > 127) {
    throw new MbtreeError(`git cannot merge this file: ${error ? "git is not installed" : shorten(`${stderr}`)}`);
  }
  return { content: stdout, isClean: status === 0 };
}
