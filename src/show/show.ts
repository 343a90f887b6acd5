import { asMap, asText, mapsIn } from "../base/data.js";
import { fieldName, isKey, isTableKey, type Key, tableOf } from "../base/keys.js";
import { type Identity, identityOf, idOf, keyIdentity } from "../content/identity.js";
import { MODEL_NAMES } from "../content/models.js";
import { collectionOf, type Summary } from "../content/outline.js";
import { withoutUrlSecrets } from "../content/secrets.js";
import { fieldReader } from "../project/fields.js";
import { findTarget, type Node, type Target, toNode } from "../project/naming.js";
import { Project, type ProjectOptions } from "../project/project.js";
import { detailsOf, type FieldDetails, keysInto, type SampledValues } from "../project/tables.js";
import type { Column } from "../query/columns.js";
import { queriesOf } from "../query/mbql/read.js";
import type { StageScope } from "../query/mbql/scope.js";
import { Speaker } from "../query/mbql/speak.js";
import { queryLines } from "../query/words.js";
import { type ShownDashboard, showDashboard } from "./dashboard.js";

export interface ShowOptions extends Omit<ProjectOptions, "against"> {
  /** Content, or a source of tables alone. */
  source: string;
  /** An entity id, file or name, the end of `db.schema.table.field`, or `card.column`. */
  name: string;
}

export interface ShownColumn {
  name: string;
  type?: string;
  /** Of a card's column: the fields that it is made from. */
  from?: Key[];
  /** This and the following keys are set only for a table's column. */
  description?: string;
  semanticType?: string;
  references?: Key;
  sampled?: SampledValues;
}

export interface ShowResult extends Node, Partial<ShownDashboard> {
  description?: string;
  display?: string;
  /** The query in words, or the SQL, a line each. */
  query?: string[];
  columns?: ShownColumn[];
  /** Set when `columns` may be incomplete, to say why. */
  unknown?: string;
  /** Of a metric: what it can be grouped by. */
  dimensions?: string[];
  /** Of a table: the foreign keys that lead to it, and the segments, measures and metrics that are defined on it. */
  referencedBy?: { from: Key; to: Key }[];
  definitions?: Node[];
  /** Of a collection or a database. */
  contents?: Node[];
  usedBy: Node[];
}

type Details = Omit<ShowResult, keyof Node | "usedBy">;

function fromCard({ name, type, fields }: Column): ShownColumn {
  return { name, type, from: fields };
}

function fromTable({ key, row, sampled }: FieldDetails): ShownColumn {
  return {
    name: fieldName(key),
    type: asText(row.base_type),
    description: asText(row.description),
    semanticType: asText(row.semantic_type),
    references: isKey(row.fk_target_field_id) ? row.fk_target_field_id : undefined,
    sampled,
  };
}

/** What a stage can be grouped by: the columns of its source, of its joins, and of tables behind a foreign key. */
function dimensionsIn(project: Project, scope: StageScope | undefined): string[] {
  const direct = (scope?.source.columns ?? []).map(({ name, field }) => ({ name, field }));
  for (const [alias, { columns }] of scope?.joins ?? []) {
    direct.push(...columns.map(({ name, field }) => ({ name: `${alias}.${name}`, field })));
  }
  const fieldAt = fieldReader(project.warehouse(), project.contents, false);
  const related = direct.flatMap(({ name: through, field }) => {
    const target = field && fieldAt(field)?.row.fk_target_field_id;
    if (!isKey(target)) return [];
    const { columns } = project.columns().table(tableOf(target));
    return columns.map(({ name }) => `${target[2]}.${name} (through ${through})`);
  });
  return [...direct.map(({ name }) => name), ...related];
}

function entityDetails(project: Project, summary: Summary): Details {
  const entity = project.entity(summary);
  const { data } = entity;
  const nameOf = (id: string): string | undefined =>
    MODEL_NAMES.map((model) => project.outline.get(identityOf(model, id))).find(Boolean)?.name;
  const speaker = new Speaker(nameOf);
  const [query] = queriesOf(entity);
  const text =
    summary.model.name === "Document" ? speaker.prose(data.document) : asText(data.content ?? asMap(data.source).body);
  const hasResult = query && summary.model.name !== "Segment" && summary.model.name !== "Action";
  const { result, scopes = [] } = hasResult ? project.columns().evaluation(summary) : { result: undefined };
  const curated = mapsIn(data.dimensions)
    .filter(({ status }) => status !== "status/orphaned")
    .map((item) => `${item["display-name"] ?? item.name}`);
  const inside = project.outline.summaries.filter((other) => collectionOf(other) === summary.identity);
  return {
    description: asText(data.description),
    display: asText(data.display),
    query: query ? queryLines(query, speaker) : text?.trimEnd().split(/\r?\n/),
    columns: result?.columns.map(fromCard),
    unknown: result?.unknown,
    ...(summary.noun === "metric" && {
      dimensions: curated.length > 0 ? curated : dimensionsIn(project, scopes.at(-1)),
    }),
    ...(summary.model.name === "Dashboard" && showDashboard(entity, speaker, nameOf)),
    ...(summary.model.name === "Collection" && { contents: inside.map(({ identity }) => toNode(project, identity)) }),
  };
}

function tableDetails(project: Project, key: Key, users: Node[]): Details {
  const tables =
    project
      .warehouse()
      .databases.get(key[0] ?? "")
      ?.tables.values() ?? [];
  if (key.length === 1) return { contents: Array.from(tables, (table) => toNode(project, keyIdentity(table.key))) };
  const table = project.warehouse().table(key);
  const { description, fields = [] } = table ? detailsOf(table, project.contents) : {};
  const { columns, unknown } = project.columns().table(tableOf(key));
  const described =
    project.columns().writerOf(tableOf(key)) && !table?.origin ? columns.map(fromCard) : fields.map(fromTable);
  const referencedBy = keysInto(tableOf(key), tables);
  if (isTableKey(key)) {
    const definitions = users.filter(({ noun }) => ["segment", "measure", "metric"].includes(noun));
    return { description, columns: described, unknown, referencedBy, definitions };
  }
  const name = fieldName(key);
  return {
    columns: described.filter((column) => column.name === name),
    referencedBy: referencedBy.filter(({ to }) => fieldName(to) === name),
  };
}

function usersOf(project: Project, identity: Identity): Node[] {
  const users = project.graph().neighbours(identity, "downstream", ["uses", "shows", "links"]);
  return users.map(([user]) => toNode(project, user)).filter(({ id }) => typeof id === "string");
}

export function showIn(project: Project, { identity, column }: Target): ShowResult {
  const id = idOf(identity);
  const usedBy = usersOf(project, identity);
  const summary = project.outline.get(identity);
  const details =
    typeof id === "string" ? summary && entityDetails(project, summary) : tableDetails(project, id, usedBy);
  const shown = { ...toNode(project, identity), ...details, ...(column && { columns: [fromCard(column)] }), usedBy };
  return JSON.parse(
    JSON.stringify(shown, (_, value) => (typeof value === "string" ? withoutUrlSecrets(value) : value)),
  );
}

/** One entity or table, in words. */
export async function show(options: ShowOptions): Promise<ShowResult> {
  const project = await Project.openEither(options.source, options);
  return showIn(project, findTarget(project, options.name, true));
}
