import type { TableKey } from "../base/keys.js";
import type { Task } from "../base/threads.js";
import type { Identity } from "../content/identity.js";
import type { Step } from "../files/apply.js";
import type { Source } from "../files/source.js";
import { readTable, valuesFiles } from "../project/tables.js";
import { Warehouse, WarehouseTable } from "../warehouse/warehouse.js";
import { piecePath } from "./address.js";
import type { Page } from "./data.js";
import { dataFile, Pieces } from "./pieces.js";
import { hiding } from "./secrets.js";
import { tablePage } from "./table-page.js";
import { wordsIn } from "./words.js";

// One piece of pages. Parsing the tables' files is most of a large site's work, so either thread can do this.

/** A table whose page follows from its own files alone. */
export interface TableFiles {
  key: TableKey;
  source: Pick<Source, "name" | "folder">;
  paths: string[];
  /** Those files, and the files of its sampled values if these are wanted. */
  files: Map<string, Uint8Array>;
}

export interface PieceJob {
  piece: number;
  pages: Page[];
  tables: TableFiles[];
  withValues: boolean;
  sensitive: Set<Identity>;
  publicIds: string[];
  pieces: Record<"words" | "keys", number>;
}

export interface BuiltPiece {
  file: Step;
  columns: number;
  words: [number, string][];
  keys: [number, string][];
}

export function filesOf({ key, origin }: WarehouseTable, withValues: boolean): TableFiles {
  const { source, paths } = origin as NonNullable<typeof origin>;
  const all = withValues ? [...paths, ...paths.flatMap((path) => valuesFiles(source, path))] : paths;
  // A copy, because a view would take its whole buffer to the other thread.
  const files = new Map(all.map((path) => [path, new Uint8Array(source.read(path))]));
  return { key, source: { name: source.name, folder: source.folder }, paths, files };
}

function toTable({ key, source, paths, files }: TableFiles): WarehouseTable {
  const read = (path: string): Buffer => Buffer.from(files.get(path) as Uint8Array);
  const origin = { source: { ...source, paths: [...files.keys()].sort(), links: [], read }, paths };
  return Object.assign(new WarehouseTable(key), { origin });
}

export function buildPiece(job: PieceJob): BuiltPiece {
  const { piece, withValues, sensitive } = job;
  const options = { withValues, sensitive, hide: hiding(job.publicIds) };
  const content = { sensitive, dataModel: new Warehouse() };
  const read = job.tables.map((table): Page => {
    const details = readTable(toTable(table), withValues, content);
    details.fields.sort((a, b) => Number(a.row.position ?? 0) - Number(b.row.position ?? 0));
    return tablePage(table.key, details, options);
  });
  const pages = [...job.pages, ...read];
  const words = new Pieces("words", job.pieces.words);
  for (const [stem, matches] of wordsIn(pages)) words.add(stem, [piece, ...matches]);
  const keys = new Pieces("keys", job.pieces.keys);
  let count = 0;
  for (const { ref, columns = [] } of pages.filter((page) => page.ref.noun === "table")) {
    count += columns.length;
    for (const { name, references } of columns) {
      if (references) keys.add(references.table.address, { table: ref, column: name, target: references.column });
    }
  }
  const json = JSON.stringify(pages.map((page) => [page.ref.address, page]));
  return {
    file: dataFile(piecePath("pages", piece), json),
    columns: count,
    words: words.packed(),
    keys: keys.packed(),
  };
}

export const BUILD_PIECE: Task<PieceJob, BuiltPiece> = { module: import.meta.url, run: buildPiece };
