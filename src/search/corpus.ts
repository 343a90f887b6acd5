import { asMap, asText, ensure, groupBy } from "../base/data.js";
import { dotted, isTableKey, type Key, keyText, tableText } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { type Identity, idOf } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import { forEachFile } from "../files/source.js";
import type { Project } from "../project/project.js";
import { type FieldDetails, type FromContent, readTable } from "../project/tables.js";
import { queriesOf } from "../query/mbql/read.js";
import { Speaker } from "../query/mbql/speak.js";
import type { WarehouseTable } from "../warehouse/warehouse.js";
import { KIND_NAMES, type Kind } from "./kinds.js";
import { findable, type Texts, withTexts } from "./table-texts.js";
import { PLACES, WordIndex } from "./word-index.js";

/**
 * A word index and the kind of each item in it. Content and the warehouse have a corpus each, so that editing content
 * does not rebuild the warehouse's.
 */
export abstract class Corpus {
  readonly index = new WordIndex();
  /** By item: its place in `KIND_NAMES`. */
  readonly kinds: number[] = [];
  /** By item: for a column or its values, the item of its table, whose name also matches. Otherwise the item itself. */
  readonly owners: number[] = [];

  protected add(kind: Kind, name: string, owner?: number): number {
    const item = this.index.addItem(name);
    this.kinds.push(KIND_NAMES.indexOf(kind));
    this.owners.push(owner ?? item);
    return item;
  }

  abstract itemsOf(identity: Identity, key: Key | undefined): number[];
}

export class ContentCorpus extends Corpus {
  readonly summaries: Summary[] = [];
  private readonly items = new Map<Identity, number>();

  static async of(project: Project, options: ProgressOptions): Promise<ContentCorpus> {
    const corpus = new ContentCorpus();
    const { outline } = project;
    const wanted = outline.summaries.filter(
      (summary) =>
        KIND_NAMES.includes(summary.noun as Kind) &&
        summary.model.identifiedBy !== "key" &&
        outline.get(summary.identity) === summary,
    );
    await forEachFile(wanted, "Indexing", options, (summary) => corpus.addEntity(project, summary));
    return corpus;
  }

  itemsOf(identity: Identity): number[] {
    return [this.items.get(identity) ?? []].flat();
  }

  private addEntity(project: Project, summary: Summary): void {
    const entity = project.entity(summary);
    const { description, content, source, document } = entity.data;
    this.items.set(summary.identity, this.add(summary.noun as Kind, summary.name));
    this.summaries.push(summary);
    const prose = document ? new Speaker(() => "").prose(document) : undefined;
    for (const text of [asText(description), prose]) this.index.addText(text, PLACES.description);
    const sql = project.contents.queries.get(summary)?.native.map((query) => query.sql) ?? [];
    // A question from the query builder has no SQL, so the names of its tables and fields are indexed instead.
    const used =
      queriesOf(entity).length > 0
        ? summary.links.filter(({ inQuery, model }) => inQuery && (model === "Field" || model === "Table"))
        : [];
    const names = used.map(({ target }) => `${[idOf(target)].flat().at(-1)}`);
    const customColumns = JSON.stringify(entity.data.dataset_query ?? "").matchAll(
      /"(?:lib\/expression-name|display-name)":"([^"]*)"/g,
    );
    for (const text of [
      ...sql,
      asText(content ?? asMap(source).body),
      ...names,
      ...Array.from(customColumns, ([, name]) => name),
    ]) {
      this.index.addText(text, PLACES.sql);
    }
  }
}

export class WarehouseCorpus extends Corpus {
  /** The tables by item number. A table's item is followed by one for each column, and one for its sampled values. */
  private readonly tables = new Map<number, WarehouseTable>();
  private readonly tableItems = new Map<string, number>();
  private readonly itemsByField = new Map<number, Map<string, number[]>>();

  constructor(private readonly content: FromContent) {
    super();
  }

  static async of(project: Project, options: ProgressOptions): Promise<WarehouseCorpus> {
    const { sensitive, dataModel } = project.contents;
    const corpus = new WarehouseCorpus({ sensitive, dataModel });
    const tables = [...project.warehouse().databases.values()].flatMap((database) => [...database.tables.values()]);
    for await (const [table, texts] of withTexts(tables, corpus.content)) {
      corpus.addTable(table, texts);
      options.onProgress?.({ task: "Indexing", done: corpus.tables.size, total: tables.length, unit: "files" });
    }
    return corpus;
  }

  itemsOf(_: Identity, key: Key | undefined): number[] {
    const table = key && this.tableItems.get(tableText(key));
    if (!key || table === undefined) return [];
    if (isTableKey(key)) return [table];
    const items = ensure(this.itemsByField, table, () => {
      const entries = this.fieldsAfter(table).map((field, place) => ({
        text: keyText(field.key),
        item: table + 1 + place,
      }));
      return new Map(
        Array.from(
          groupBy(entries, ({ text }) => text),
          ([text, group]) => [text, group.map(({ item }) => item)],
        ),
      );
    });
    return items.get(keyText(key)) ?? [];
  }

  /** Details are not kept in memory. They are read again for the few items that are shown. */
  describe(item: number): { table: WarehouseTable; description?: string; field?: FieldDetails } {
    const owner = this.owners[item] as number;
    const table = this.tables.get(owner) as WarehouseTable;
    if (owner === item) return { table, description: readTable(table, false).description };
    const field = this.fieldsAfter(owner)[item - owner - 1];
    return { table, field, description: asText(field?.row.description) };
  }

  /** The field behind each item that follows a table's item. A field with sampled values has two items. */
  private fieldsAfter(item: number): FieldDetails[] {
    return findable(this.tables.get(item) as WarehouseTable, this.content).fields.flatMap((field) =>
      field.sampled ? [field, field] : [field],
    );
  }

  private addTable(table: WarehouseTable, texts: Texts): void {
    const { index } = this;
    let item: number | undefined;
    for (const [name, displayName, description, values] of texts) {
      const added = this.add(item === undefined ? "table" : "column", name, item);
      index.addText(displayName, PLACES.name);
      index.addText(description, PLACES.description);
      if (item === undefined) {
        item = added;
        index.addText(dotted(table.key.slice(0, 2)), PLACES.sql);
        this.tables.set(item, table);
        this.tableItems.set(keyText(table.key), item);
      } else if (values) {
        this.add("value", "", item);
        index.addText(values, PLACES.value);
      }
    }
  }
}
