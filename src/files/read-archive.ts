import { posix } from "node:path";
import { Parser } from "tar/parse";
import type { ReadEntry } from "tar/read-entry";
import { MbtreeError } from "../base/errors.js";
import type { Input } from "./input.js";
import { PackedFiles } from "./packed.js";
import { packedSource, type Source } from "./source.js";

const MAX_FILE_BYTES = 128 << 20;
const MAX_EXPANDED_BYTES = 8 * 2 ** 30;
const MAX_ENTRIES = 2_000_000;
/** Real exports expand about 20 times. The ratio counts only once an archive has grown to this size. */
const MAX_RATIO = 200;
const RATIO_FROM_BYTES = 256 << 20;

const FILE_TYPES = ["File", "OldFile", "ContiguousFile"];

function whyRefused({ path, type, size }: ReadEntry): string | undefined {
  if (/^(?:[/\\]|[a-z]:[/\\])|(?:^|[/\\])\.\.(?:[/\\]|$)/i.test(path)) return `the path ${path} leaves the folder`;
  if (type !== "Directory" && !FILE_TYPES.includes(type)) return `${path} is a link or a device (${type})`;
  if (size > MAX_FILE_BYTES) return `${path} is larger than the limit of ${MAX_FILE_BYTES >> 20} MB a file`;
  return undefined;
}

function whyTooLarge(entries: number, expanded: number, stored: number): string | undefined {
  if (entries > MAX_ENTRIES) return `it has more than the limit of ${MAX_ENTRIES} entries`;
  if (expanded > MAX_EXPANDED_BYTES) return `it expands past the limit of ${MAX_EXPANDED_BYTES / 2 ** 30} GB`;
  if (expanded > RATIO_FROM_BYTES && expanded > stored * MAX_RATIO) {
    return `it expands past the limit of ${MAX_RATIO} times its size`;
  }
  return undefined;
}

function fileThatIsAFolderToo(paths: string[]): string | undefined {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let folder = posix.dirname(path); folder !== "." && !folders.has(folder); folder = posix.dirname(folder)) {
      folders.add(folder);
    }
  }
  return paths.find((path) => folders.has(path));
}

/** Reads a tar stream to its end, so that a source never comes from a cut or unsafe archive. */
export async function readArchive({ name, chunks, storedBytes }: Input): Promise<Source> {
  const files = new PackedFiles();
  const parser = new Parser({ strict: true });
  let entries = 0;
  let expanded = 0;
  let isComplete = false;
  let problem: string | undefined;
  parser.on("error", (error: Error) => {
    problem ??= `it is truncated or corrupt (${error.message})`;
  });
  parser.on("eof", () => {
    isComplete = true;
  });
  parser.on("ignoredEntry", (entry: ReadEntry) => {
    problem ??= `${entry.path} is of a kind or size that cannot be read`;
  });
  parser.on("entry", (entry: ReadEntry) => {
    entries++;
    problem ??= whyRefused(entry);
    const path = posix.normalize(entry.path);
    if (!problem && entry.type !== "Directory" && !posix.basename(path).startsWith("._")) {
      const parts: Buffer[] = [];
      entry.on("data", (part) => parts.push(part)).on("end", () => files.add(path, Buffer.concat(parts)));
    }
    entry.resume();
  });
  for await (const chunk of chunks) {
    expanded += chunk.length;
    if (!isComplete) parser.write(chunk);
    problem ??= whyTooLarge(entries, expanded, storedBytes());
    if (problem) break;
  }
  if (!isComplete) problem ??= "it is truncated";
  const source = packedSource(name, files);
  const clash = fileThatIsAFolderToo(source.paths);
  if (clash) problem ??= `${clash} is both a file and a folder`;
  if (problem) throw new MbtreeError(`Cannot use the archive ${name}: ${problem}.`);
  return source;
}
