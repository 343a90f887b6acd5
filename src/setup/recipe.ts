import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { shellWord } from "../base/text.js";
import { bundled } from "../files/bundled.js";
import { isPath, type Trees } from "./choose-trees.js";
import { isWithin, pathFrom, type Repository } from "./repository.js";

// The hook and the workflow are made from the files in examples/workflows/.

const SIGNATURE = /^# Written by mbtree init, .* \((\w+)\)\n/m;

export function isInstalledGlobally(): boolean {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.includes("node_modules"));
  return folders.some((folder) => existsSync(join(folder, "mbtree")));
}

/** How git is to start mbtree. Git's configuration stays on this machine, so a full path will do. */
export function startCommand(): string {
  return isInstalledGlobally() ? "mbtree" : `node ${shellWord(bundled("bin/mbtree.js").replaceAll("\\", "/"))}`;
}

/** The trees' paths from the folder of `mbtree.yaml`. A tree that is no folder of the repository gets the default. */
export function foldersOf({ root, folder }: Repository, trees: Trees): Required<Trees> {
  const pathOr = (source: string | undefined, usual: string): string =>
    isPath(source) && isWithin(root, source) ? pathFrom(folder, source) : usual;
  return { content: pathOr(trees.content, "metabase"), metadata: pathOr(trees.metadata, ".metadata") };
}

export function recipe(name: string): string {
  return readFileSync(bundled(`dist/workflows/${name}`), "utf8");
}

function checksum(text: string): string {
  return createHash("sha1").update(text).digest("hex").slice(0, 8);
}

/** Replaces the example's "Copy to" line with a checksum, by which later releases can tell that it is unedited. */
export function signed(text: string): string {
  const line = /^# Copy to .*\n/m;
  const signature = `# Written by mbtree init, which keeps it up to date until you edit it. (${checksum(text.replace(line, ""))})\n`;
  return text.replace(line, signature);
}

export function isUnedited(text: string): boolean {
  const withLf = text.replaceAll("\r\n", "\n");
  return SIGNATURE.exec(withLf)?.[1] === checksum(withLf.replace(SIGNATURE, ""));
}
