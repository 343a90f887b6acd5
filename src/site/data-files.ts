import { ensure } from "../base/data.js";
import { type Key, tableText } from "../base/keys.js";
import { mapInParallel } from "../base/threads.js";
import type { Summary } from "../content/outline.js";
import type { Step } from "../files/apply.js";
import type { Examination } from "../findings/examine.js";
import type { WarehouseTable } from "../warehouse/warehouse.js";
import { pieceOf } from "./address.js";
import type { Page, Ref, Site } from "./data.js";
import { healthOf } from "./health.js";
import { itemPage } from "./item-page.js";
import { lineagePieces } from "./lineage.js";
import { navigationOf } from "./navigation.js";
import type { DocsOptions } from "./options.js";
import { overviewOf } from "./overview.js";
import { BUILD_PIECE, filesOf, type PieceJob } from "./page-piece.js";
import { dataFile, Pieces, piecesFor } from "./pieces.js";
import { keyRef, keyTrail, Refs } from "./refs.js";
import { hiding } from "./secrets.js";
import { usedTablePage } from "./table-page.js";

/** What one piece has pages of. */
interface Subjects {
  items: Summary[];
  containers: Key[];
  tables: WarehouseTable[];
}

/** Yields the files of a site's data one by one, so that only a few tables are in memory at once. Returns its summary. */
export async function* dataFiles(examination: Examination, options: DocsOptions): AsyncGenerator<Step, Site> {
  const { project } = examination;
  const { databases } = project.warehouse();
  const { sensitive, dataModel } = project.contents;
  const withValues = options.values === true;
  const refs = new Refs(project);
  const hide = hiding(refs.publicIds);
  const tables = [...databases.values()].flatMap((database) => [...database.tables.values()]);
  const pages = refs.items.length + tables.length;

  const { pieces: lists, sizes, containers } = navigationOf(project, refs, pages, hide);
  yield* lists.files();
  const { pieces: findings, byPage, ...health } = healthOf(examination, refs, hide);
  yield* findings.files();
  const lineage = lineagePieces(project, refs, hide);
  yield* lineage.files();

  const words = new Pieces("words", piecesFor("words", pages, 400));
  const keys = new Pieces("keys", piecesFor("keys", tables.length, 1000));
  const pieces = {
    pages: piecesFor("pages", pages, 64),
    lineage: lineage.count,
    lists: lists.count,
    findings: findings.count,
    words: words.count,
    keys: keys.count,
  };
  const subjects = new Map<number, Subjects>();
  const subjectsIn = (piece: number): Subjects =>
    ensure(subjects, piece, () => ({ items: [], containers: [], tables: [] }));
  const beside = ({ address }: Ref): Subjects => subjectsIn(pieceOf("pages", address, pieces.pages));
  for (const summary of refs.items) beside(refs.of(summary.identity)).items.push(summary);
  for (const key of containers) beside(keyRef(key)).containers.push(key);
  for (const table of tables) beside(keyRef(table.key)).tables.push(table);

  const used = new Set(project.graph().keys.map(tableText));
  const standsAlone = ({ key, origin }: WarehouseTable): boolean =>
    origin !== undefined && !dataModel.table(key) && !used.has(tableText(key));
  const containerPage = (key: Key): Page => ({
    ref: keyRef(key),
    trail: keyTrail(key),
    display: databases.get(key[0] ?? "")?.engine,
  });
  const completed = (page: Page): Page => ({
    ...page,
    size: sizes.get(page.ref.address) ?? (page.ref.noun === "collection" ? 0 : undefined),
    findings: byPage.get(page.ref.address),
  });
  function* jobs(): Generator<PieceJob> {
    for (let piece = 0; piece < pieces.pages; piece++) {
      const own = subjectsIn(piece);
      const ready = [
        ...own.items.map((summary) => hide(itemPage(project, refs, summary))),
        ...own.containers.map(containerPage),
        ...own.tables
          .filter((table) => !standsAlone(table))
          .map((table) => usedTablePage(project, refs, table, { withValues, sensitive, hide })),
      ];
      const unread = own.tables.filter(standsAlone).map((table) => filesOf(table, withValues));
      const { publicIds } = refs;
      yield { piece, pages: ready.map(completed), tables: unread, withValues, sensitive, publicIds, pieces };
    }
  }
  let columns = 0;
  let done = 0;
  for await (const built of mapInParallel(jobs(), BUILD_PIECE)) {
    words.include(built.words);
    keys.include(built.keys);
    columns += built.columns;
    options.onProgress?.({ task: "Building", done: ++done, total: pieces.pages, unit: "files" });
    yield built.file;
  }
  yield* words.files();
  yield* keys.files();

  const overview = hide(overviewOf(project, refs));
  const inWarehouse = [
    { noun: "database", count: databases.size, address: "databases" },
    { noun: "table", count: tables.length },
    { noun: "column", count: columns },
  ];
  const site: Site = {
    ...overview,
    ...health,
    counts: [...inWarehouse.filter(({ count }) => count > 0), ...overview.counts],
    pieces,
    roots: { databases: databases.size, collections: sizes.get("collections") ?? 0 },
    shared: sizes.get("shared") ?? 0,
    hasContent: examination.reading.tree.kind === "content",
    unanalysed: project.graph().unanalysed.size,
  };
  yield dataFile("data/site.js", JSON.stringify(site));
  return site;
}
