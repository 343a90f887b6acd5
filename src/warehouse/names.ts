import { createHash } from "node:crypto";
import { compareText, groupBy } from "../base/data.js";
import { cutToBytes, foldName } from "../base/text.js";

// From names to path segments. `core-spec/v1/spec.md` states these rules; trees depend on them.

/** 255 bytes, less `.yaml`. */
const MAX_STEM_BYTES = 250;
const CUT_BYTES = 230;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|(?:com|lpt)[0-9¹²³]) *(?:\.|$)/i;
const SUFFIX = /(?:~[0-9a-f]{8})?(?:~\d+)?$/;

function byCode(character: string): string {
  return `__U${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}__`;
}

function fingerprint(name: string): string {
  return `~${createHash("sha256").update(name).digest("hex").slice(0, 8)}`;
}

/** The file or folder name, without `.yaml`, for a name or for the names that lead to a nested field. */
export function stemOf(name: string | readonly string[], portable: boolean): string {
  const fullName = typeof name === "string" ? name : name.map((part) => part.replaceAll(".", "__DOT__")).join(".");
  if (!portable && /^\w{1,250}$/.test(fullName)) return fullName;
  let stem = fullName
    .replaceAll("/", "__SLASH__")
    .replaceAll("\\", "__BACKSLASH__")
    .replace(/[\0-\x1f\x7f-\x9f]/g, byCode)
    .replace(/^\.(?=git$|mbtree-tmp-)|^\.\.?$/i, (dots) => "__DOT__".repeat(dots.length));
  if (portable) {
    stem = stem.replace(/[<>:"|?*]|[. ]$/g, byCode);
    if (WINDOWS_DEVICE.test(stem)) stem = stem.replace(/^./, byCode);
  }
  if (Buffer.byteLength(stem) > MAX_STEM_BYTES) return cutToBytes(stem, CUT_BYTES) + fingerprint(fullName);
  return stem || "__EMPTY__";
}

/**
 * Whether an extraction could have given this stem to this name, with any options and any other names in the folder.
 */
export function isStemOf(stem: string, name: string | readonly string[]): boolean {
  const bare = (text: string): string => cutToBytes(text.normalize().replace(SUFFIX, ""), CUT_BYTES);
  return [stemOf(name, false), stemOf(name, true)].some(
    (expected) => stem === expected || [bare(expected), expected.normalize()].includes(bare(stem)),
  );
}

export interface Named {
  stem: string;
}

/**
 * Changes the stems that would share a file in one folder. The outcome depends only on the names and, among
 * equal names, on `tieBreak`: never on the order of the items.
 */
export function separate<T extends Named>(
  items: T[],
  nameOf: (item: T) => string,
  tieBreak: (a: T, b: T) => number,
): void {
  if (items.length < 2) return;
  const groups = groupBy(items, (item) => foldName(item.stem));
  for (const [folded, group] of [...groups]) {
    // A table's values are in a folder, whose name must differ from that of any other table's file.
    const shadowsFile = folded.endsWith(".yaml") && groups.has(folded.slice(0, -".yaml".length));
    if (group.length === 1 && !shadowsFile) continue;
    group.sort((a, b) => compareText(nameOf(a), nameOf(b)) || tieBreak(a, b));
    for (const item of group.slice(shadowsFile ? 0 : 1)) {
      const base = cutToBytes(item.stem, CUT_BYTES) + fingerprint(nameOf(item));
      item.stem = base;
      for (let number = 2; groups.has(foldName(item.stem)); number++) item.stem = `${base}~${number}`;
      groups.set(foldName(item.stem), [item]);
    }
  }
}
