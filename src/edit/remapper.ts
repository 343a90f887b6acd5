import { type Data, type Key, keyText, withValueAt } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { type Entity, rewriteReferences } from "../content/entity.js";
import { keysOf } from "../content/identity.js";
import type { Outline, Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { Mapping, type Request } from "./mapping.js";
import { chartWarnings, columnNameWarnings, requireTargets, splitWarnings } from "./remap-checks.js";
import { planSqlEdits, type SqlEdits } from "./sql-edits.js";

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

function ownKeys(summaries: Summary[]): Key[] {
  return keysOf(summaries.filter(({ model }) => model.identifiedBy === "key").map(({ identity }) => identity));
}

/** Every key that these entities are or refer to. */
function keysIn(summaries: Summary[]): Key[] {
  return [
    ...ownKeys(summaries),
    ...keysOf(new Set(summaries.flatMap(({ links }) => links.map(({ target }) => target)))),
  ];
}

/** A segment or measure fits only its own table, so a copy that moves to another needs its own. */
function withDefinitions(copied: Summary[], outline: Outline, mapping: Mapping): Summary[] {
  const moves = (summary: Summary): boolean =>
    summary.model.schema === "definition" &&
    keysIn([summary]).some((key) => key.length === 3 && mapping.apply(key) !== key);
  return [...reachable(copied, (summary) => outline.targets(summary, ({ inQuery }) => inQuery).filter(moves))];
}

/** Points entities at other databases, tables and fields. Creating one checks the whole job. */
export class Remapper {
  /** What it applies to. For a copy, that includes the segments and measures that have to come along. */
  readonly summaries: Summary[];
  readonly warnings: string[];
  readonly unsure: UnsureQuery[];
  /** What applies to the data model's own files. */
  private readonly moves: Mapping;
  private readonly sql: SqlEdits;

  static create(project: Project, requests: Request[], scope: RemapScope): Remapper {
    const inSql = requests.some(({ level }) => level !== "database") ? project.graph().keys : [];
    const mapping = Mapping.resolve(requests, [...keysIn(project.outline.summaries), ...inSql]);
    // What is being renamed exists, whatever the metadata says by now.
    const renamed = mapping.entries.map(({ from }) => from).filter(({ length }) => length !== 2);
    const summaries = scope.isCopy ? withDefinitions(scope.summaries, project.outline, mapping) : scope.summaries;
    return new Remapper(project.assuming(renamed), mapping, { ...scope, summaries });
  }

  private constructor(
    private readonly project: Project,
    private readonly mapping: Mapping,
    { summaries, isCopy }: RemapScope,
  ) {
    const { metadata } = project.around;
    this.summaries = summaries;
    const scope = new Set(summaries);
    this.sql = planSqlEdits(project, mapping, (summary) => scope.has(summary), !isCopy);
    for (const key of keysIn(summaries)) mapping.apply(key);
    const idle = mapping.entries.find((entry) => !mapping.used.has(entry));
    if (idle) {
      throw new UsageError(
        `${idle.text} matches nothing ${isCopy ? "in what is copied" : "that would change"}. Check the old name.`,
      );
    }
    if (metadata) requireTargets(project, mapping, summaries, metadata);

    // Where the tree already describes the new name, content moves over to it and both descriptions stay.
    const staying = ownKeys(project.outline.summaries).filter((key) => mapping.apply(key) === key);
    const described = new Set(staying.flatMap((key) => key.map((_, index) => keyText(key.slice(0, index + 1)))));
    const merging = mapping.entries.filter(({ from }) => described.has(keyText(mapping.apply(from))));
    const isWithin = (key: Key, outer: Key): boolean => keyText(key.slice(0, outer.length)) === keyText(outer);
    this.moves = new Mapping(
      mapping.entries.filter(({ from }) => !merging.some((entry) => isWithin(from, entry.from))),
    );

    this.warnings = [
      ...splitWarnings(project, mapping, scope, isCopy),
      ...columnNameWarnings(project, mapping, summaries),
    ];
    this.unsure = Array.from(this.sql.doubts, ([{ path, name }, reason]) => ({ file: path, name, reason }));
  }

  mapFor({ model }: Pick<Entity, "model">): (key: Key) => Key {
    return (model.identifiedBy === "key" ? this.moves : this.mapping).apply;
  }

  /** Whether a snippet has to change along with the queries that use it. */
  editsSql({ identity }: Summary): boolean {
    return this.sql.texts.has(identity);
  }

  /** The same object if nothing changes. */
  rewrite(entity: Entity): Data {
    const map = this.mapFor(entity);
    let data = rewriteReferences(entity, ({ id }) => (typeof id === "object" && map(id) !== id ? map(id) : undefined));
    for (const { path, text } of this.sql.texts.get(entity.identity) ?? []) {
      data = withValueAt(data, path, text) as Data;
    }
    if (data !== entity.data) this.warnings.push(...chartWarnings(entity, this.project, this.mapping));
    const { id, model } = entity;
    if (typeof id === "string" || map(id) === id || !["Database", "Table", "Field"].includes(model.name)) return data;
    const key = map(id);
    if (key.at(-1) !== id.at(-1)) data = { ...data, name: key.at(-1) };
    if (Array.isArray(data.nfc_path)) data = { ...data, nfc_path: map([...id.slice(0, 3), ...data.nfc_path]).slice(3) };
    return model.name === "Table" && key[1] !== id[1] ? { ...data, schema: key[1] } : data;
  }
}
