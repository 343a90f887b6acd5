import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { changeFolder, type Step } from "../files/apply.js";
import { isFolder } from "../files/folder.js";
import { TEMPORARY_PREFIX } from "../files/temporary.js";
import { asset } from "./assets.js";

/** Not a hidden file, since hosts and CI artifacts leave those out. */
const MARKER = "mbtree-site.txt";
const MARKER_TEXT = "This folder was written by mbtree docs";
const PIECE = /^[a-z]+-\d+\.js$/;
/** Files are staged a few at a time, which lets the next ones be made meanwhile. */
const CHARACTERS_AT_ONCE = 4 << 20;

/** Nothing loads but the site's own files. Some browsers do not count a file:// address as 'self'. */
const POLICY =
  "default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src data:; base-uri 'none'; form-action 'none'";

const INDEX = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>Documentation</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="assets/style.css">
<script defer src="assets/site.js"></script>
</head>
<body><noscript>This site needs JavaScript.</noscript></body>
</html>
`;

function requireSite(folder: string): void {
  const entries = existsSync(folder) ? readdirSync(folder) : [];
  if (entries.every((name) => name === ".git" || name.startsWith(TEMPORARY_PREFIX))) return;
  if (entries.includes(MARKER) && readFileSync(join(folder, MARKER), "utf8").startsWith(MARKER_TEXT)) return;
  throw new MbtreeError(
    `${folder} is not empty, and is not a site that mbtree wrote. Nothing was written: name a new or an empty folder.`,
  );
}

/** Replaces the site in a folder, all at once or not at all. Other files that were put there, such as `CNAME`, stay. */
export function writeSite(
  folder: string,
  data: AsyncIterable<Step>,
  { onProgress }: ProgressOptions,
): Promise<{ files: number; warnings: string[] }> {
  return changeFolder(folder, { onProgress }, async (writer) => {
    requireSite(folder);
    const written = new Set<string>();
    let waiting: Step[] = [
      { path: MARKER, content: `${MARKER_TEXT}, which replaces it on each run. Open index.html.\n` },
      { path: "index.html", content: INDEX },
      ...["site.js", "style.css", "licenses.txt"].map((name) => ({ path: `assets/${name}`, content: asset(name) })),
    ];
    let size = 0;
    const stage = async (): Promise<void> => {
      for (const { path } of waiting) written.add(path);
      await writer.stage(waiting);
      waiting = [];
      size = 0;
    };
    for await (const step of data) {
      waiting.push(step);
      size += step.content?.length ?? 0;
      if (size > CHARACTERS_AT_ONCE) await stage();
    }
    await stage();
    const pieces = isFolder(join(folder, "data")) ? readdirSync(join(folder, "data")) : [];
    const stale = pieces.filter((name) => PIECE.test(name) && !written.has(`data/${name}`));
    await writer.stage(stale.map((name) => ({ path: `data/${name}`, content: null })));
    return { files: written.size, warnings: [] };
  });
}
