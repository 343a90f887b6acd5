import { createHash } from "node:crypto";
import { asMap } from "../base/data.js";
import { count } from "../base/text.js";
import { Keyed } from "../compare/compare.js";
import type { Entity } from "../content/entity.js";
import { manifestEntity, sideFilesOf } from "../content/side-files.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { tryYaml } from "../yaml/read.js";

function digest(bytes: Buffer): string {
  // Git may have converted the line ends of a checkout.
  const text = bytes.toString("latin1").replaceAll("\r\n", "\n");
  return `${count(text.length, "byte")}, SHA-256 ${createHash("sha256").update(text, "latin1").digest("hex").slice(0, 12)}`;
}

/** An entity with a digest of each of its side files, which are often built and not meant to be read. */
export function readWithSideFiles(tree: Source, path: string): Entity | undefined {
  const entity = readEntity(tree, path) ?? manifestEntity(path, asMap(tryYaml(tree.read(path))));
  if (!entity) return undefined;
  const digests = sideFilesOf(entity).map(
    ({ name, path: file }) => [name, file && tree.paths.includes(file) ? digest(tree.read(file)) : "missing"] as const,
  );
  return { ...entity, data: { ...entity.data, file: new Keyed(digests, false) } };
}
