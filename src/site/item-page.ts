import { asMap, asText } from "../base/data.js";
import { isFieldKey, tableOf } from "../base/keys.js";
import type { Entity } from "../content/entity.js";
import { type Identity, idOf, keyIdentity } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import type { Summary } from "../content/outline.js";
import { DIRECT } from "../lineage/flow.js";
import type { Project } from "../project/project.js";
import type { Columns } from "../query/columns.js";
import { queriesOf } from "../query/mbql/read.js";
import { Speaker } from "../query/mbql/speak.js";
import { queryLines } from "../query/words.js";
import type { Page } from "./data.js";
import { gridOf, namesIn } from "./grid.js";
import type { Refs } from "./refs.js";
import { typeName } from "./table-page.js";

/** The columns that a card, a measure or a transform returns. */
export function resultOf(project: Project, summary: Summary): Columns | undefined {
  const hasResult = project.contents.queries.has(summary) && !isOneOf(summary.model.name, "Segment", "Action");
  return hasResult ? project.columns().peek(summary).result : undefined;
}

/** A field's table, and anything else itself. */
export function withoutField(identity: Identity): Identity {
  const id = idOf(identity);
  return typeof id !== "string" && isFieldKey(id) ? keyIdentity(tableOf(id)) : identity;
}

function bodyOf(project: Project, summary: Summary, entity: Entity): Page["body"] {
  const speaker = new Speaker(namesIn(project));
  const { document, content, source } = entity.data;
  const [query] = queriesOf(entity);
  if (query) {
    const isSql = project.contents.queries.get(summary)?.native.length;
    return { kind: isSql ? "sql" : "steps", text: speaker.sql(queryLines(query, speaker).join("\n")) };
  }
  if (document) return { kind: "prose", text: speaker.prose(document) };
  const text = asText(content ?? asMap(source).body ?? source);
  return text ? { kind: content ? "sql" : "code", text } : undefined;
}

/** The page of a card, a dashboard, a collection or any other entity of the content. */
export function itemPage(project: Project, refs: Refs, summary: Summary): Page {
  const entity = project.entity(summary);
  const { description, definition, display } = entity.data;
  const result = resultOf(project, summary);
  const graph = project.graph();
  return {
    ref: refs.of(summary.identity),
    trail: refs.trail(summary),
    // A glossary term has a definition in words.
    description: asText(description) ?? asText(definition),
    display: asText(display),
    file: summary.path,
    body: bodyOf(project, summary, entity),
    columns: result?.columns.map(({ name, type, fields }) => ({
      name,
      type: typeName(type),
      from: fields.map((key) => refs.of(keyIdentity(key))),
    })),
    unknown: result?.unknown ?? graph.unanalysed.get(summary),
    grid: summary.model.name === "Dashboard" ? gridOf(entity, project) : undefined,
    uses: refs.all(graph.neighbours(summary.identity, "upstream", DIRECT).map(([used]) => withoutField(used))),
    usedBy: refs.all(graph.neighbours(summary.identity, "downstream", DIRECT).map(([user]) => user)),
  };
}
