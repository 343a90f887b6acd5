import { asMap, type Data, ensure } from "../../base/data.js";
import type { Key, TableKey } from "../../base/keys.js";
import type { ProgressOptions } from "../../base/progress.js";
import { count, someOf } from "../../base/text.js";
import { nounOf, rewriteReferences } from "../../content/entity.js";
import {
  contentPath,
  dataModelPath,
  definitionPath,
  folderInside,
  type Layout,
  rootFolder,
} from "../../content/layout.js";
import { isOneOf, type ModelName } from "../../content/model-name.js";
import { modelNamed } from "../../content/models.js";
import { inKeyOrder, sortIdleLists } from "../../content/order.js";
import { describe } from "../../content/outline.js";
import { metaOfKey } from "../../content/references/targets.js";
import { TakenPaths } from "../../content/slugs.js";
import { PackedFiles } from "../../files/packed.js";
import { forEachFile, packedSource, type Source } from "../../files/source.js";
import { stagesOf } from "../../query/mbql/read.js";
import { toMetabaseYaml } from "../../yaml/metabase-style.js";
import { FIRST_LEAN } from "./documents.js";
import type { Rows } from "./rows.js";

/** Owners before what they own, so that the folders are known. */
export const API_MODELS: ModelName[] = [
  "Collection",
  "Dashboard",
  "Document",
  "Card",
  "Timeline",
  "NativeQuerySnippet",
  "Action",
  "Database",
  "Table",
  "Field",
  "Segment",
  "Measure",
  "Metric",
  "LegacyMetric",
];

/** The query that a card has in the tree already. */
export type FormerQuery = (entityId: string) => unknown;

/** Turns rows into the files of an export. */
export class TreeWriter {
  private readonly layout: Layout;
  private readonly files = new PackedFiles();
  private readonly taken = new TakenPaths([]);
  private readonly paths = new Map<string, string>();
  private readonly unresolved = new Map<string, string[]>();
  private readonly outside = new Set<string>();
  private readonly emptied: string[] = [];
  private readonly kept = new Map<ModelName, Set<number>>();

  constructor(
    private readonly rows: Rows,
    private readonly formerQuery: FormerQuery,
  ) {
    this.layout = rows.version >= FIRST_LEAN ? "slugs" : "ids";
  }

  async write(options: ProgressOptions): Promise<Source> {
    for (const model of API_MODELS) this.kept.set(model, new Set(this.rows.keptOf(model)));
    const all = [...this.kept].flatMap(([model, ids]) => Array.from(ids, (id) => [model, id] as const));
    await forEachFile(all, "Converting", options, ([model, id]) => this.add(model, id));
    return packedSource("the export", this.files);
  }

  get warnings(): string[] {
    const strays = Array.from(this.unresolved, ([what, users]) => `${what} (in ${someOf(users, 2)})`);
    return [
      strays.length > 0 &&
        `${count(strays.length, "number names", "numbers name")} nothing that this key can see, and stay as they are: ${someOf(strays, 5)}.`,
      this.outside.size > 0 &&
        `Used by what was exported, and not exported itself: ${someOf([...this.outside])}. Add the collection to --collection.`,
      this.emptied.length > 0 &&
        `The server gave an empty query for ${someOf(this.emptied)}. Where the tree has a query, it stays.`,
    ].filter((warning) => warning !== false);
  }

  private add(name: ModelName, number: number): void {
    const model = modelNamed(name);
    const raw = this.rows.document(name, number);
    const title = describe({ noun: nounOf({ model, data: raw }), name: `${raw.name}` });
    const data = {
      ...rewriteReferences({ model, data: raw }, (reference) => {
        if (typeof reference.id !== "number") return undefined;
        const target = this.rows.modelOf(reference);
        const id = this.rows.portable(target, reference.id);
        if (id === undefined) {
          const users = ensure(
            this.unresolved,
            `${modelNamed(target).noun.toLowerCase().replace("question", "card")} ${reference.id}`,
            () => [],
          );
          if (users.at(-1) !== title) users.push(title);
        } else if (target === "Card" && reference.role === "use" && !this.kept.get(target)?.has(reference.id)) {
          this.outside.add(`card "${this.rows.all(target).get(reference.id)?.name}"`);
        }
        return id;
      }),
    };
    if (model.identifiedBy === "key") {
      const key = this.rows.portable(name, number) as Key | undefined;
      if (!key) return;
      data["serdes/meta"] = metaOfKey(key);
    }
    if (name === "Card" && Object.keys(asMap(data.dataset_query)).length === 0) {
      this.emptied.push(title);
      data.dataset_query = this.formerQuery(`${data.entity_id}`) ?? {};
    }
    this.files.add(
      this.pathOf(name, number, raw),
      toMetabaseYaml(inKeyOrder(sortIdleLists(model, data), model.keyOrder)),
    );
  }

  private pathOf(model: ModelName, number: number, raw?: Data): string {
    const isOwner = isOneOf(model, "Collection", "Dashboard", "Document", "Database", "Table");
    const claim = (): string =>
      this.taken.claim(this.wantedPath(model, number, raw ?? this.rows.document(model, number)));
    return isOwner ? ensure(this.paths, `${model}${number}`, claim) : claim();
  }

  private wantedPath(name: ModelName, number: number, raw: Data): string {
    const { layout, rows } = this;
    const model = modelNamed(name);
    if (model.identifiedBy === "key") return dataModelPath(layout, rows.portable(name, number) as Key);
    const entity = { model, id: `${raw.entity_id}`, name: `${raw.name}` };
    if (model.schema === "definition") {
      const table = rows.portable("Table", Number(raw.table_id ?? firstTable(raw.definition))) as TableKey | undefined;
      return definitionPath(layout, entity, table);
    }
    const owners =
      layout === "slugs"
        ? ([
            ["Dashboard", raw.dashboard_id],
            ["Document", raw.document_id],
          ] as const)
        : [];
    const homes = [...owners, ["Collection", name === "Collection" ? raw.parent_id : raw.collection_id] as const];
    const home = homes.find(([kind, id]) => this.kept.get(kind)?.has(Number(id)));
    const namespace = name === "NativeQuerySnippet" ? "snippets" : raw.namespace;
    const folder = home ? folderInside(layout, this.pathOf(home[0], Number(home[1]))) : rootFolder(layout, namespace);
    return contentPath(layout, entity, folder);
  }
}

function firstTable(definition: unknown): unknown {
  return stagesOf({ value: asMap(definition), path: [] })[0]?.value["source-table"];
}
