import { askGit } from "./ask-git.js";

/** Whether `file` is `content` with every line ending in CRLF. */
export function isCrlfForm(file: Buffer, content: Uint8Array): boolean {
  return (
    file.includes("\r\n") && Buffer.from(file.toString("latin1").replaceAll("\r\n", "\n"), "latin1").equals(content)
  );
}

/** The files below `root` that git stores with LF, whatever their line ends on disk. */
export function convertedByGit(root: string): Set<string> {
  const convertsAll = /^(?:true|input)/.test(askGit(root, "config", "--type=bool-or-str", "core.autocrlf") ?? "");
  const listing = askGit(root, "ls-files", "--eol", "--cached", "--others", "-z") ?? "";
  const converted = new Set<string>();
  for (const [, stored, attribute = "", path = ""] of listing.matchAll(
    /i\/(\S*) +w\/\S* +attr\/(\S*)[^\t]*\t([^\0]*)\0/g,
  )) {
    const isConverted = attribute === "" ? convertsAll : attribute.startsWith("text");
    if (isConverted && (stored === "lf" || stored === "")) {
      converted.add(path);
    }
  }
  return converted;
}
