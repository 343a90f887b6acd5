import { spawnSync } from "node:child_process";
import { diffLines } from "diff";
import { isMap, mapValues, Verbatim } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { shorten } from "../base/text.js";
import { toMetabaseYaml } from "../yaml/metabase-style.js";
import { patchYaml } from "../yaml/patch.js";
import { parseYaml } from "../yaml/read.js";

/** Only a scalar that would be written back otherwise, such as `1.0`, stays verbatim. */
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

/** The value in the style of our text. Comments and layout stay where that is not Metabase's own. */
export function writtenLike(ours: string, value: unknown): string {
  const text = toMetabaseYaml(value);
  return toMetabaseYaml(readExactly(ours)) === ours ? text : patchYaml("the file", ours, parseYaml(text));
}

/** One text with git's markers around the lines in which two differ. */
export function withMarkers(ours: string, theirs: string): string {
  const whole = (text: string): string => (text.endsWith("\n") ? text : `${text}\n`);
  let result = "";
  let open = { ours: "", theirs: "" };
  for (const { added, removed, value } of [
    ...diffLines(whole(ours), whole(theirs)),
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
