import { type Data, withValueAt } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { fieldNames, isTableKey, type Key, keyText, tableOf } from "../base/keys.js";
import { type Entity, rewriteReferences } from "../content/entity.js";
import { keysOf } from "../content/identity.js";
import { splitDotted } from "../content/lookup.js";
import { isOneOf } from "../content/model-name.js";
import type { Outline, Summary } from "../content/outline.js";
import { Project } from "../project/project.js";
import type { Warehouse } from "../warehouse/warehouse.js";
import { ColumnNames } from "./column-names.js";
import { followNames, mayNameColumns, possibleByName } from "./follow-names.js";
import { Mapping, type Request } from "./mapping.js";
import { MeaningCheck } from "./meaning-check.js";
import { requireTargets, splitWarnings } from "./remap-checks.js";
import { warehouseBefore } from "./renamed-warehouse.js";
import { planSqlEdits, possibleInSql, type SqlEdits } from "./sql-edits.js";
import { remapTest } from "./test-inputs.js";

/** A native query that was left as it is, and has to be looked at. */
export interface UnsureQuery {
  file: string;
  name: string;
  reason: string;
}

export interface RemapScope {
  summaries: Summary[];
  /** Whether the originals stay as they are, snippets included. */
  isCopy: boolean;
}

function dataModelKeys(summaries: Summary[]): Key[] {
  return keysOf(summaries.filter(({ model }) => model.identifiedBy === "key").map(({ identity }) => identity));
}

/** Every key that these entities are or refer to. */
function keysIn(summaries: Summary[]): Key[] {
  return [
    ...dataModelKeys(summaries),
    ...keysOf(new Set(summaries.flatMap(({ links }) => links.map(({ target }) => target)))),
  ];
}

/** Finds the old keys of fields that the metadata has renamed already, by looking for tables that have the new name. */
function renamedAlready(project: Project, requests: Request[]): Key[] {
  const tables = project.graph().keys.filter(isTableKey);
  const last = (name: string): string => `${splitDotted(name).at(-1)}`;
  return requests
    .filter(({ level }) => level === "field")
    .flatMap(({ from, to }) =>
      tables
        .filter((table) =>
          project
            .warehouse()
            .table(table)
            ?.has([...table, last(to)]),
        )
        .map((table) => [...table, last(from)]),
    );
}

/** A segment or measure belongs to one table, so a copy that moves to another table needs a copy of it too. */
function withDefinitions(copied: Summary[], outline: Outline, mapping: Mapping): Summary[] {
  const moves = (summary: Summary): boolean =>
    summary.model.schema === "definition" &&
    keysIn([summary]).some((key) => isTableKey(key) && mapping.apply(key) !== key);
  return [...reachable(copied, (summary) => outline.targets(summary, ({ inQuery }) => inQuery).filter(moves))];
}

/** The table that a transform writes has the column names of its result, so that table's fields are renamed too. */
function withWrittenFields(project: Project, mapping: Mapping, scope: Set<Summary>): Mapping {
  const names = new ColumnNames(project, mapping, (summary) => scope.has(summary));
  const given = new Set(mapping.entries.map(({ from }) => keyText(from)));
  const entries = project.outputs().flatMap((table) => {
    const writer = project.columns().writerOf(tableOf(table));
    const columns = writer ? project.columns().evaluation(writer).result.columns : [];
    return columns.flatMap((column) => {
      const from = [...table, column.alias];
      const { alias } = names.of(column, writer as Summary);
      return alias === column.alias || given.has(keyText(from)) ? [] : [{ text: "", from, to: [alias], column }];
    });
  });
  if (entries.length === 0) return mapping;
  const wider = new Mapping([...mapping.entries, ...entries]);
  for (const entry of [...mapping.used, ...entries]) wider.used.add(entry);
  // Using a field of the written table counts as using the source field that it is named after.
  const inUse = new Set(project.graph().keys.map(keyText));
  for (const { from, column } of entries) {
    if (inUse.has(keyText(from))) for (const field of column.fields) wider.apply(field);
  }
  return withWrittenFields(project, wider, scope);
}

/** Points entities at other databases, tables and fields. Creating one checks the whole job. */
export class Remapper {
  /** What it applies to. For a copy, that includes the segments and measures that have to come along. */
  readonly summaries: Summary[];
  readonly warnings: string[];
  readonly unsure: UnsureQuery[];
  /** The mapping for the files of databases, tables and fields. It omits entries whose target has a file already. */
  private readonly moves: Mapping;
  private readonly sql: SqlEdits;
  private readonly scope: Set<Summary>;
  /** Absent where only databases and schemas change, which are in no column's name. */
  private readonly names: ColumnNames | undefined;

  static create(project: Project, requests: Request[], scope: RemapScope): Remapper {
    const inSql = requests.some(({ level }) => level !== "database") ? project.graph().keys : [];
    const mapping = Mapping.resolve(requests, [...keysIn(project.outline.summaries), ...inSql], () => [
      ...possibleInSql(project),
      ...renamedAlready(project, requests),
      ...possibleByName(project, new ColumnNames(project, new Mapping([]), () => false)),
    ]);
    const summaries = scope.isCopy ? withDefinitions(scope.summaries, project.outline, mapping) : scope.summaries;
    const assumed = new Project(project.source, project.contents, {
      metadata: warehouseBefore(project.warehouse(), mapping),
    });
    const inScope = new Set(summaries);
    return new Remapper(
      assumed,
      scope.isCopy ? mapping : withWrittenFields(assumed, mapping, inScope),
      {
        ...scope,
        summaries,
      },
      project.around.metadata,
    );
  }

  private constructor(
    private readonly project: Project,
    private readonly mapping: Mapping,
    { summaries, isCopy }: RemapScope,
    metadata: Warehouse | undefined,
  ) {
    this.summaries = summaries;
    const scope = new Set(summaries);
    const isInScope = (summary: Summary): boolean => scope.has(summary);
    const names = mapping.entries.some(({ from }) => from.length > 2)
      ? new ColumnNames(project, mapping, isInScope)
      : undefined;
    this.scope = scope;
    this.names = names;
    this.sql = planSqlEdits(project, mapping, isInScope, !isCopy, names && ((column) => names.inSql(column)));
    for (const key of keysIn(summaries)) mapping.apply(key);
    const check =
      names &&
      new MeaningCheck(project, mapping, names, { isInScope, isCopy, unsure: [...this.sql.unsafeReasons.keys()] });
    const byName = check?.fieldsUsedByName() ?? new Map<Summary, Key[]>();
    for (const key of [...byName.values()].flat()) mapping.apply(key);
    const unused = mapping.entries.find((entry) => !mapping.used.has(entry));
    if (unused) {
      throw new UsageError(
        `${unused.text} matches nothing ${isCopy ? "in what is copied" : "that would change"}. Check the old name.`,
      );
    }
    if (metadata) requireTargets(project, mapping, summaries, metadata, byName);

    // If the tree already has a file for the new name, content is pointed at it, and the old name's file stays too.
    const staying = dataModelKeys(project.outline.summaries).filter((key) => mapping.apply(key) === key);
    const described = new Set(staying.flatMap((key) => key.map((_, index) => keyText(key.slice(0, index + 1)))));
    const merging = mapping.entries.filter(({ from }) => described.has(keyText(mapping.apply(from))));
    const isWithin = (key: Key, outer: Key): boolean => keyText(key.slice(0, outer.length)) === keyText(outer);
    this.moves = new Mapping(
      mapping.entries.filter(({ from }) => !merging.some((entry) => isWithin(from, entry.from))),
    );

    this.warnings = splitWarnings(project, mapping, scope, isCopy);
    this.warnings.push(...(check?.run((summary, entity) => this.rewrite(summary, entity)) ?? []));
    this.unsure = Array.from(this.sql.unsafeReasons, ([{ path, name }, reason]) => ({ file: path, name, reason }));
  }

  mapFor({ model }: Pick<Entity, "model">): (key: Key) => Key {
    return (model.identifiedBy === "key" ? this.moves : this.mapping).apply;
  }

  /** The entities in scope, plus others that may change with them: their snippets, and whatever names their columns. */
  get affected(): Summary[] {
    const { outline } = this.project;
    const mayFollow = (summary: Summary): boolean => this.names !== undefined && mayNameColumns(this.project, summary);
    return outline.summaries.filter(
      (summary) => this.scope.has(summary) || this.sql.texts.has(summary.identity) || mayFollow(summary),
    );
  }

  /** Returns the remapped data, or the same object if nothing changes. */
  rewrite(summary: Summary, entity: Entity): Data {
    const map = this.scope.has(summary) ? this.mapFor(entity) : (key: Key): Key => key;
    const followed =
      this.names && typeof entity.id === "string"
        ? followNames(this.project, this.names, summary, entity.data)
        : entity.data;
    let data = rewriteReferences({ ...entity, data: followed }, ({ id }) =>
      typeof id === "object" && map(id) !== id ? map(id) : undefined,
    );
    for (const { path, text } of this.sql.texts.get(entity.identity) ?? []) {
      data = withValueAt(data, path, text) as Data;
    }
    const { id, model } = entity;
    if (model.name === "TransformTest") return remapTest(this.project.outline, summary, data, map);
    if (typeof id === "string" || map(id) === id || !isOneOf(model.name, "Database", "Table", "Field")) return data;
    const key = map(id);
    if (key.at(-1) !== id.at(-1)) data = { ...data, name: key.at(-1) };
    if (Array.isArray(data.nfc_path)) data = { ...data, nfc_path: fieldNames(map([...tableOf(id), ...data.nfc_path])) };
    return model.name === "Table" && key[1] !== id[1] ? { ...data, schema: key[1] } : data;
  }
}
