import { closeSync, openSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { Gzip } from "fflate";
import { Header } from "tar/header";
import { Pax } from "tar/pax";
import { ByteWriter } from "../base/bytes.js";
import type { ProgressOptions } from "../base/progress.js";
import { forEachFile, type Source } from "./source.js";
import { replaceFile } from "./temporary.js";

const BLOCK = 512;
const FLUSH_BYTES = 512 << 10;
const EPOCH = new Date(0);

function writeEntry(tar: ByteWriter, path: string, content?: Buffer): void {
  const fitsHeader = /^[ -~]{1,99}$/.test(path);
  if (!fitsHeader) tar.copy(new Pax({ path }).encode());
  const header = new Header({
    path: fitsHeader ? path : path.replace(/[^ -~]/g, "_").slice(0, 99),
    type: content ? "File" : "Directory",
    mode: content ? 0o644 : 0o755,
    size: content?.length ?? 0,
    uid: 0,
    gid: 0,
    mtime: EPOCH,
  });
  header.encode();
  tar.copy(header.block as Buffer);
  if (!content) return;
  tar.copy(content);
  tar.copy(Buffer.alloc(-content.length & (BLOCK - 1)));
}

export interface ArchiveOptions extends ProgressOptions {
  /** The name of the archive's single top-level folder. */
  wrapper: string;
  /** Folders to list even if no file is in them. */
  folders?: string[];
}

/**
 * Writes a tar with an entry for every folder, parents first, gzipped unless the name ends in `.tar`.
 * The same files give the same bytes: there are no times or owners, and fflate, unlike zlib, is the same everywhere.
 */
export function writeArchive(archive: string, source: Source, options: ArchiveOptions): Promise<void> {
  return replaceFile(archive, async (temporary) => {
    const file = openSync(temporary, "w");
    try {
      const write = (bytes: Uint8Array): void => writeFileSync(file, bytes);
      const gzip = /\.tar$/i.test(archive) ? undefined : new Gzip({ mtime: 0 }, write);
      const tar = new ByteWriter();
      const flush = (isLast: boolean): void => (gzip ? gzip.push(tar.take(), isLast) : write(tar.take()));
      const listed = new Set(["."]);
      const listFolder = (folder: string): void => {
        if (listed.has(folder)) return;
        listFolder(posix.dirname(folder));
        listed.add(folder);
        writeEntry(tar, `${folder}/`);
      };
      for (const folder of options.folders ?? []) listFolder(`${options.wrapper}/${folder}`);
      await forEachFile(source.paths, "Packing", options, (path) => {
        listFolder(posix.dirname(`${options.wrapper}/${path}`));
        writeEntry(tar, `${options.wrapper}/${path}`, source.read(path));
        if (tar.length >= FLUSH_BYTES) flush(false);
      });
      tar.copy(Buffer.alloc(2 * BLOCK));
      flush(true);
    } finally {
      closeSync(file);
    }
  });
}
