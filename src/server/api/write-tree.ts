import { asMap, type Data, ensure, mapsIn, type Path, valueAt } from "../../base/data.js";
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
import { inKeyOrder, sortUnorderedLists } from "../../content/order.js";
import { describe } from "../../content/outline.js";
import { metaOfKey } from "../../content/references/targets.js";
import { TakenPaths } from "../../content/slugs.js";
import { PackedFiles } from "../../files/packed.js";
import { forEachFile, packedSource, type Source } from "../../files/source.js";
import { stagesOf } from "../../query/mbql/read.js";
import { toMetabaseYaml } from "../../yaml/metabase-style.js";
import { FIRST_LEAN } from "./documents.js";
import { type Unseen, unseenAt } from "./keep-values.js";
import type { Rows } from "./rows.js";

/** Containers come before their contents, so that their folders are known first. */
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

/** Turns rows into the files of an export. */
export class TreeWriter {
  /** For each file, the values that the API did not show, where the file itself does not reveal that. */
  readonly unseen = new Map<string, Unseen[]>();
  private readonly layout: Layout;
  private readonly files = new PackedFiles();
  private readonly taken = new TakenPaths([]);
  private readonly paths = new Map<string, string>();
  private readonly unresolved = new Map<string, string[]>();
  private readonly outside = new Set<string>();
  private readonly emptied: string[] = [];
  private readonly deadClicks = new Set<string>();
  private readonly sourceFilters = new Set<string>();
  private readonly hiddenLinks: string[] = [];
  private readonly kept = new Map<ModelName, Set<number>>();

  constructor(
    private readonly rows: Rows,
    /** True for an administrator's key when no request failed. An id that was not found is then known to be deleted. */
    private readonly seesEverything: boolean,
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
    const unresolved = Array.from(this.unresolved, ([what, users]) => `${what} (in ${someOf(users, 2)})`);
    return [
      unresolved.length > 0 &&
        `Kept ${count(unresolved.length, "numeric id")} of something that is deleted, or that this API key cannot see: ${someOf(unresolved, 5)}.`,
      this.outside.size > 0 &&
        `Used by what was exported, and not exported itself: ${someOf([...this.outside])}. Add the collection to --collection.`,
      this.emptied.length > 0 &&
        `The server gave an empty query for ${someOf(this.emptied)}. Where the tree has a query, it stays.`,
      this.deadClicks.size > 0 &&
        `Left out the clicks that lead to something ${this.seesEverything ? "deleted" : "that this key cannot see"}, in ${someOf([...this.deadClicks])}.`,
      this.sourceFilters.size > 0 &&
        `A table variable's filter names its field by number, which this Metabase does not translate, so set it again after an import elsewhere: ${someOf([...this.sourceFilters])}.`,
      this.hiddenLinks.length > 0 &&
        `Public sharing is off, so the server hides the public link of ${someOf(this.hiddenLinks)}. Where the tree has it, it stays.`,
    ].filter((warning) => warning !== false);
  }

  private add(name: ModelName, number: number): void {
    const model = modelNamed(name);
    const raw = this.rows.document(name, number);
    const title = describe({ noun: nounOf({ model, data: raw }), name: `${raw.name}` });
    const { data, unseen } = this.translate(name, raw, title);
    if (model.identifiedBy === "key") {
      const key = this.rows.portable(name, number) as Key | undefined;
      if (!key) return;
      data["serdes/meta"] = metaOfKey(key);
    }
    const emptied = emptyQueryKey(name, data);
    if (emptied) {
      this.emptied.push(title);
      unseen.push({ key: emptied });
    }
    // Removing a public link clears both keys, so a creator without a UUID means that the server hides the link.
    if (data.made_public_by_id && !data.public_uuid) {
      this.hiddenLinks.push(title);
      unseen.push({ key: "public_uuid" });
    }
    const path = this.pathOf(name, number, raw);
    if (unseen.length > 0) this.unseen.set(path, unseen);
    this.files.add(path, toMetabaseYaml(inKeyOrder(sortUnorderedLists(model, data), model.keyOrder)));
  }

  /** Replaces numeric ids with entity ids, natural keys and email addresses. */
  private translate(name: ModelName, raw: Data, title: string): { data: Data; unseen: Unseen[] } {
    const { rows } = this;
    const unseen: Unseen[] = [];
    const dropped: Path[] = [];
    const data = rewriteReferences({ model: modelNamed(name), data: raw }, (reference) => {
      const { id: number, role, path } = reference;
      if (typeof number !== "number") return undefined;
      if (rows.staysNumber(name, reference)) {
        if (path.includes("source-filters")) this.sourceFilters.add(title);
        return undefined;
      }
      const target = rows.modelOf(reference);
      const id = rows.portable(target, number);
      if (id !== undefined) {
        if (target === "Card" && role === "use" && !this.kept.get(target)?.has(number)) {
          this.outside.add(`card "${rows.all(target).get(number)?.name}"`);
        }
        return id;
      }
      // Users are never deleted, but the API does not show the users that stand for API keys.
      if (!this.seesEverything || target === "User") unseen.push(unseenAt(raw, path));
      if (role === "link" && path.at(-2) === "click_behavior") {
        this.deadClicks.add(title);
        dropped.push(path.slice(0, -1));
      } else {
        const noun = modelNamed(target).noun.toLowerCase().replace("question", "card");
        const users = ensure(this.unresolved, `${noun} ${number}`, () => []);
        if (users.at(-1) !== title) users.push(title);
      }
      return undefined;
    });
    for (const path of dropped) delete asMap(valueAt(data, path.slice(0, -1))).click_behavior;
    return { data: { ...data }, unseen };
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

/** The server answers `{}` for a stored query that it cannot convert. Returns the key that holds such a query. */
function emptyQueryKey(model: ModelName, data: Data): string | undefined {
  const isEmpty = (query: unknown): boolean => Object.keys(asMap(query)).length === 0;
  if (model === "Card") return isEmpty(data.dataset_query) ? "dataset_query" : undefined;
  if (modelNamed(model).schema === "definition") return isEmpty(data.definition) ? "definition" : undefined;
  return mapsIn(data.query).some(({ dataset_query }) => isEmpty(dataset_query)) ? "query" : undefined;
}

function firstTable(definition: unknown): unknown {
  return stagesOf({ value: asMap(definition), path: [] })[0]?.value["source-table"];
}
