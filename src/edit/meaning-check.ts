import { asMap, type Data, ensure, groupBy, mapsIn } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { dotted, isKey, isTableKey, type Key, keyText, type TableKey, tableText } from "../base/keys.js";
import { someOf } from "../base/text.js";
import { type Entity, toEntity } from "../content/entity.js";
import { keyIdentity, keysOf } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import { describe, type Summary } from "../content/outline.js";
import type { ColumnTracer } from "../project/columns.js";
import { Contents } from "../project/contents.js";
import type { Need } from "../project/needs.js";
import { Project } from "../project/project.js";
import type { Column, Columns } from "../query/columns.js";
import { fieldText } from "../warehouse/warehouse.js";
import { type ColumnNames, nameChainOf } from "./column-names.js";
import { columnFor, followNames, mayNameColumns, type NameInSettings } from "./follow-names.js";
import type { Mapping } from "./mapping.js";
import { warehouseAfter } from "./renamed-warehouse.js";

/** One place where an entity names a column that a card sees or returns. */
interface Reference {
  id: Key | string;
  card: Summary;
  column: Column | undefined;
  /** The column that the reference resolves to in the remapped tree. */
  later: (after: Project) => Column | undefined;
}

interface Job {
  isInScope: (summary: Summary) => boolean;
  isCopy: boolean;
  /** The entities whose SQL is left as it is, and listed. */
  unsure: Summary[];
}

/** Numbers columns by where they come from, so that a column has one number before the remap and after it. */
function origins(
  numbers: Map<string, number>,
  keyOf: (key: Key, reader: string) => Key,
): (column: Column, reader: string) => number {
  const known = new Map<string, Map<Column, number>>();
  const source = (column: Column, reader: string): string => {
    const {
      inherits,
      isSummary,
      inputs: [input],
      owner,
      field,
      given,
      isJoinedHere,
      join,
      via,
    } = column;
    if (input && inherits && !isSummary) {
      const path = via ? keyText(keyOf(via, reader)) : join;
      return `${isJoinedHere ? path : ""} ${column.bucket}>${origin(input, owner ?? reader)}`;
    }
    if (field && !given) return keyText(keyOf(field, reader));
    // The name of a conditional sum changes with that of its input.
    return inherits ? "sum" : (given ?? column).name.toLowerCase();
  };
  const origin = (column: Column, reader: string): number =>
    ensure(
      ensure(known, reader, () => new Map()),
      column,
      () => {
        const text = source(column, reader);
        const { siblings = [], inherits, isSummary } = column;
        const mayRepeat = isSummary || !inherits;
        const repeats = mayRepeat
          ? siblings.slice(0, siblings.indexOf(column)).filter((other) => source(other, reader) === text)
          : [];
        return ensure(numbers, `${repeats.length} ${text}`, () => numbers.size);
      },
    );
  return (column, reader) => {
    // Sources first, as a long chain of cards would overflow the stack.
    for (const { owner, inputs } of nameChainOf(column).toReversed()) if (owner && inputs[0]) origin(inputs[0], owner);
    return origin(column, reader);
  };
}

/**
 * Identifies a reference by its path. JSON keys in click settings are skipped, as a remap changes the names in them.
 */
function placeOf({ path = [] }: Need): string {
  return JSON.stringify(path.filter((step) => !`${step}`.startsWith("[")));
}

function needsByPlace(project: Project, user: Summary): Map<string, Need[]> {
  const needs = project.needs().of(user);
  return groupBy(
    needs.filter(({ kind, path }) => path && (kind === "column" || kind === "chart")),
    placeOf,
  );
}

/** Reads the remapped tree in the renamed warehouse, to see that each reference still means the column that it did. */
export class MeaningCheck {
  private readonly references = new Map<Summary, Reference[]>();
  /** The cards that record the fields of their result, which are then known without metadata. */
  private readonly withFields = new Set<Summary>();
  /** The cards whose `table.columns` lists every name in their result, so that a clash of names would be visible. */
  private readonly withNames = new Set<Summary>();

  constructor(
    private readonly project: Project,
    private readonly mapping: Mapping,
    private readonly names: ColumnNames,
    private readonly job: Job,
  ) {
    for (const user of project.outline.summaries.filter((summary) => mayNameColumns(project, summary))) {
      const { data } = project.entity(user);
      if (mapsIn(data.result_metadata).some(({ id }) => isKey(id))) this.withFields.add(user);
      if (mapsIn(asMap(data.visualization_settings)["table.columns"]).length > 0) this.withNames.add(user);
      if (!job.isCopy || job.isInScope(user)) this.references.set(user, this.referencesOf(user, data));
    }
  }

  /**
   * The fields that each entity refers to by name instead of by key. The name `id_2` also depends on the field `id`.
   */
  fieldsUsedByName(): Map<Summary, Key[]> {
    const isDescribed = (field: Key): boolean =>
      this.project.warehouse().table(field)?.fields.get(fieldText(field))?.isHidden !== undefined;
    const fieldsOf = ({ id, column, card }: Reference): Key[] => {
      if (typeof id !== "string" || !column || !this.isRenamed(column, card)) return [];
      const neighbours = nameChainOf(column)
        .flatMap(({ siblings }) => siblings ?? [])
        .flatMap(keysBehind);
      const isRenamed = (field: Key): boolean => this.mapping.peek(field).at(-1) !== field.at(-1);
      return [...keysBehind(column), ...neighbours.filter((field) => isRenamed(field) && isDescribed(field))];
    };
    // SQL is checked elsewhere, but its references to a card's columns also count as uses of the fields behind them.
    const inSql = (card: Summary): Reference[] =>
      this.project
        .needs()
        .of(card)
        .filter(({ path, isInQuery }) => isInQuery && !path)
        .map(({ id, column }) => ({ id, column, card, later: () => undefined }));
    return new Map(
      Array.from(this.references, ([user, references]) => [user, [...references, ...inSql(user)].flatMap(fieldsOf)]),
    );
  }

  /**
   * Throws unless every reference certainly keeps its column. The exception is a field key that stops matching because
   * only part of the content is remapped. That gives a warning, which is returned.
   */
  run(rewrite: (summary: Summary, entity: Entity) => Data): string[] {
    const { project, mapping, job } = this;
    const after = this.remapped(rewrite);
    const numbers = new Map<string, number>();
    const isInScope = (identity: string): boolean =>
      job.isInScope(project.outline.get(identity as Summary["identity"]) as Summary);
    const oldOrigin = origins(numbers, (key, reader) => (isInScope(reader) ? mapping.peek(key) : key));
    const newOrigin = origins(numbers, (key) => key);
    const problems = new Set<string>();
    const changed: { user: Summary; involved: Summary[]; isKey: boolean; text: string }[] = [];
    for (const [user, references] of this.references) {
      for (const reference of references) {
        const { id, card, column } = reference;
        const start = (): string =>
          `${typeof id === "string" ? `"${id}"` : dotted(id.slice(2))} in the ${describe(user)} (${user.path})`;
        const table = typeof id === "string" ? this.tableThatMayClash(id, reference) : undefined;
        if (table) problems.add(`${start()} depends on the columns of ${table}, which only --metadata can tell`);
        if (table || !column) continue;
        const later = reference.later(after);
        if (later && newOrigin(later, card.identity) === oldOrigin(column, card.identity)) continue;
        const text = `${start()} would mean ${later ? "another" : "no"} column`;
        changed.push({ user, involved: [user, ...this.sourcesOf(card)], isKey: isKey(id), text });
      }
    }
    const parted = changed.filter(({ isKey, involved }) => isKey && !involved.every(job.isInScope));
    // These entities are reported already, so problems in what is built on them are not reported again.
    const reported = new Set([...job.unsure, ...parted.map(({ user }) => user)]);
    for (const { involved, text } of changed) {
      if (!involved.some((summary) => reported.has(summary))) problems.add(text);
    }
    if (problems.size > 0) {
      throw new UsageError(
        `Nothing was changed, because not every reference is sure to keep its column: ${someOf([...problems], 8)}.`,
      );
    }
    return [...new Set(parted.map(({ text }) => `The field ${text}, because only a part of the content is remapped.`))];
  }

  private referencesOf(user: Summary, data: Data): Reference[] {
    const { project } = this;
    const counterpart = (after: Project, { identity }: Summary): Summary => after.outline.get(identity) as Summary;
    let laterNeeds: Map<string, Need[]> | undefined;
    // Of two files with one id, only one can be found again.
    const needs = project.outline.get(user.identity) === user ? [...needsByPlace(project, user)] : [];
    const references = needs.flatMap(([place, here]) =>
      here.map(
        ({ id, column, of }, index): Reference => ({
          id,
          column,
          card: project.outline.get(of) ?? user,
          later: (after) => {
            laterNeeds ??= needsByPlace(after, counterpart(after, user));
            return laterNeeds.get(place)?.[index]?.column;
          },
        }),
      ),
    );
    followNames(project, this.names, user, data, (old: NameInSettings, name) => {
      const column = columnFor(project.columns(), old);
      // `result_metadata` may hold a stale name such as `id_2`, which resolves to `id` only by the server's fallback.
      if (
        column &&
        /_\d+$/.test(old.name) &&
        ![column.name, column.alias, column.oldName].some((own) => own && old.name.endsWith(own))
      ) {
        return;
      }
      references.push({
        id: old.name,
        card: old.card,
        column,
        later: (after) => columnFor(after.columns(), { ...old, card: counterpart(after, old.card), name }),
      });
    });
    return references;
  }

  /** The card and all that it is built on. */
  private sourcesOf(card: Summary): Summary[] {
    const { outline, contents } = this.project;
    return [
      ...reachable([card], (user) =>
        outline.targets(user, ({ inQuery }) => inQuery).filter((source) => contents.queries.has(source)),
      ),
    ];
  }

  private isRenamed(column: Column, card: Summary): boolean {
    const { name, alias, oldName } = this.names.of(column, card);
    return name !== column.name || oldName !== column.oldName || alias !== column.alias;
  }

  /**
   * Equal names in a result are numbered in order: `id`, `id_2`. So where a table's columns are not all known,
   * it may have a column that takes the old or the new name of a renamed one. This gives such a table.
   */
  private tableThatMayClash(name: string, { card, column }: Reference): string | undefined {
    const { scopes, result } = this.project.columns().evaluation(card);
    const lists = [result, ...scopes.map(({ source }) => source)]
      .filter(({ unknown }) => unknown)
      .map((list) =>
        list.coverage !== "all" ? { ...list, tables: [...this.tablesInSql(card), ...list.tables] } : list,
      );
    if (lists.length === 0 || this.restsOn(card, this.withFields)) return undefined;
    const firstOpen = (tables: TableKey[]): string | undefined =>
      tables.filter((table) => this.project.columns().table(table).unknown).map(dotted)[0];
    const placeIn = ({ tables }: Columns, field: Key | undefined): number =>
      tables.findIndex((table) => keyText(table) === tableText(field ?? []));
    if (column) {
      // A joined column has its name only if no table before it has taken that.
      const list = lists.find(({ columns }) => columns.includes(column));
      const isJoined = nameChainOf(column).some(({ isJoinedHere, isFromSql }) => isJoinedHere || isFromSql);
      const isChanged =
        [column.name, column.oldName].includes(name) && name !== this.names.inResult(name, column, card);
      if (!list || !isChanged || !isJoined || this.restsOn(card, this.withNames)) return undefined;
      const place = placeIn(list, keysBehind(column)[0]);
      return firstOpen(place < 0 ? list.tables : list.tables.slice(0, place));
    }
    const stems: unknown[] = [name, name.replace(/_\d+$/, "")];
    for (const list of lists) {
      for (const field of list.columns.flatMap(keysBehind)) {
        const names = [field.at(-1), this.mapping.peek(field).at(-1)];
        if (names[0] === names[1] || !names.some((one) => stems.includes(one))) continue;
        const place = placeIn(list, field);
        const rival = firstOpen(list.tables.filter((_, index) => index !== place));
        if (rival || (list.coverage !== "all" && list.columns.some(({ join }) => join))) {
          return rival ?? "a card that it reads";
        }
      }
    }
    return undefined;
  }

  /** The tables whose columns a `*` may pass on to this card. */
  private tablesInSql(card: Summary): TableKey[] {
    const { contents, columns } = this.project;
    const analyses = this.sourcesOf(card)
      .flatMap((source) => contents.queries.get(source)?.native ?? [])
      .map((query) => columns().analysis(query));
    const uses = analyses.flatMap(({ uses, output }) => (output.unknown ? uses : []));
    const keys = uses.flatMap(({ keys }) => keys).filter(isTableKey);
    return [...new Map(keys.map((key) => [keyText(key), key])).values()];
  }

  /** Whether `card` is, or is built on, one of `cards` whose result has columns that are not all known. */
  private restsOn(card: Summary, cards: Set<Summary>): boolean {
    const tracer = this.project.columns();
    return this.sourcesOf(card).some((source) => cards.has(source) && tracer.evaluation(source).result.unknown);
  }

  /** Entities outside a limited remap go on reading the old tables. */
  private remapped(rewrite: (summary: Summary, entity: Entity) => Data): Project {
    const { project, mapping, job } = this;
    const contents = new Contents(project.source);
    const outside = new Set<Summary>();
    for (const summary of project.outline.summaries) {
      if (!mayNameColumns(project, summary) && !isOneOf(summary.model.name, "NativeQuerySnippet", "Card")) continue;
      const entity = project.entity(summary);
      const data = job.isCopy && !job.isInScope(summary) ? entity.data : rewrite(summary, entity);
      const added = contents.add(toEntity(entity.path, data) as Entity);
      if (!job.isInScope(summary)) outside.add(added);
    }
    for (const key of keysOf(project.contents.inactive)) contents.inactive.add(keyIdentity(mapping.peek(key)));
    const after = new Project(project.source, contents, { metadata: warehouseAfter(project.warehouse(), mapping) });
    const unmoved = new Project(project.source, contents, { metadata: project.warehouse() });
    const tracerFor = (summary: Summary): ColumnTracer => (outside.has(summary) ? unmoved : after).columns();
    if (outside.size > 0) for (const { columns } of [after, unmoved]) columns().tracerFor = tracerFor;
    return after;
  }
}

/** The field after which a column is named, if there is one. */
function keysBehind(column: Column): Key[] {
  const { field, given } = nameChainOf(column).at(-1) as Column;
  return field && !given ? [field] : [];
}
