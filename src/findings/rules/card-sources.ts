import { asList, type Data } from "../../base/data.js";
import { dotted, isKey, type Key, keyText, tableText } from "../../base/keys.js";
import { idOf } from "../../content/identity.js";
import { describe, type Link, type Summary } from "../../content/outline.js";
import type { Project } from "../../project/project.js";
import { type NativeQuery, stagesOf } from "../../query/mbql/read.js";
import { resolve } from "../../query/mbql/scope.js";
import { findTag, templateTokens } from "../../query/sql/template.js";
import { defineRules } from "../rule.js";

interface Source {
  /** The card that the query reads, if it reads one. */
  card?: Summary;
  /** The table that the query reads, directly or through its cards. Empty if the innermost card is SQL. */
  table: string;
  label: string;
}

function stagesIn({ contents }: Project, summary: Summary): Data[] {
  const json = contents.queries.get(summary)?.json;
  return json ? stagesOf(JSON.parse(json)).map(({ value }) => value) : [];
}

/** Undefined if the table or a card on the way to it is not in the tree, or if the query itself is SQL. */
function sourceOf(project: Project, summary: Summary): Source | undefined {
  const cards = new Set<Summary>();
  for (let at: Summary | undefined = summary; at && !cards.has(at); ) {
    cards.add(at);
    const [first = {}] = stagesIn(project, at);
    const source = first["source-card"] ?? first["source-table"];
    const [, card] = cards;
    // A missing table is reported as missing-reference.
    if (isKey(source) && project.known().missing(source, false)) return undefined;
    if (isKey(source)) {
      return { card, table: keyText(source), label: card ? describe(card) : `table ${dotted(source.slice(1))}` };
    }
    if ("native" in first) return card && { card, table: "", label: describe(card) };
    at = typeof source === "string" ? project.columns().card(source) : undefined;
  }
  return undefined;
}

/** A metric defined on a table also works on a card built on that table. One defined on a card needs that card. */
function metricComplaint(project: Project, user: Summary, metric: Summary): string | undefined {
  const stages = stagesIn(project, user);
  const id = JSON.stringify(idOf(metric.identity));
  // Only a stage's metrics are checked, because a metric inside a join runs on the join's source.
  const isInStage = stages.some(({ aggregation }) => JSON.stringify(asList(aggregation)).includes(id));
  const [querySource, metricSource] = [user, metric].map((summary) => sourceOf(project, summary));
  if (!isInStage || !querySource || !metricSource || querySource.card === metric) return undefined;
  if (querySource.table === metricSource.table && (!metricSource.card || metricSource.card === querySource.card)) {
    return undefined;
  }
  return `This query reads the ${querySource.label}, but the ${describe(metric)} that it uses is defined on the ${metricSource.label}. Put both on one source.`;
}

/** A segment or a measure is put into the query as it is, so the query must see the columns that it names. */
function definitionComplaint({ columns, known }: Project, user: Summary, definition: Summary): string | undefined {
  const named = columns()
    .evaluation(definition)
    .uses.flatMap(({ id, via, join }) => (typeof id === "string" || via || join ? [] : [id]));
  const { scopes, tables } = columns().peek(user);
  const isAbsent = (key: Key): boolean =>
    !tables.some((table) => keyText(table) === tableText(key)) &&
    scopes.every((scope) => resolve(scope, key).isMissing);
  // A missing table or field is reported as missing-reference.
  const absent = [...named, ...tables].some((key) => known().missing(key, false)) ? undefined : named.find(isAbsent);
  return (
    absent &&
    `This uses the ${describe(definition)}, which needs the column ${dotted(absent.slice(2))}. The query does not have it.`
  );
}

/** The variables without which a query does not run, and that have no default. */
function requiredVariables({ sql, tags }: NativeQuery): string[] {
  const required = new Set<string>();
  let depth = 0;
  for (const { kind, name } of tags.size > 0 ? templateTokens(sql) : []) {
    if (kind !== "tag") depth += kind === "open" ? 1 : -1;
    const tag = kind === "tag" ? findTag(tags, name) : undefined;
    const isPlain = ["text", "number", "date", "boolean"].includes(`${tag?.type}`);
    if (
      tag &&
      tag.default == null &&
      ((isPlain && depth === 0) || (tag.required === true && (isPlain || tag.type === "dimension")))
    ) {
      required.add(name);
    }
  }
  return [...required];
}

export default defineRules({
  rules: {
    "metric-source": {
      severity: "warning",
      category: "broken",
      summary: "A query uses a metric, a measure or a segment that is defined on another source",
      reason:
        "A metric, a measure or a segment works only on the table or model that it is defined on. A query that uses it on another source imports, and then fails when it runs",
      fix: "Build the query on the table or model that the metric, measure or segment is defined on. Or define another one on the source that the query reads",
    },
    "required-variable": {
      severity: "warning",
      category: "broken",
      summary: "A query is built on a card that needs a value for a variable",
      reason:
        "When a query is built on a SQL question, Metabase cannot pass values to that question's variables. If a required variable has no default, the outer query fails",
      fix: "In the SQL question, give the variable a default. Or make it optional, and put its condition in an optional clause, as in `[[AND total > {{minimum}}]]`",
    },
  },
  needs: "shape",
  *project(project) {
    const { outline, contents } = project;
    const isSource = ({ model, inQuery }: Link): boolean =>
      inQuery && (model === "Card" || model === "Segment" || model === "Measure");
    for (const subject of contents.queries.keys()) {
      for (const link of subject.archived ? [] : subject.links.filter(isSource)) {
        const card = outline.get(link.target);
        if (!card || card === subject) continue;
        const problem = { subject, link, target: card.identity, suspects: [card.identity] };
        const isMetric = link.cardType === "metric" && card.noun === "metric";
        const message =
          link.model === "Card"
            ? isMetric && metricComplaint(project, subject, card)
            : definitionComplaint(project, subject, card);
        if (message) yield { ...problem, message };
        // A model with a variable is reported as refused-entity.
        const variables =
          card.noun === "question" ? (contents.queries.get(card)?.native ?? []).flatMap(requiredVariables) : [];
        for (const name of variables) {
          const message = `This is built on the ${describe(card)}, whose variable {{${name}}} is required and has no default.`;
          const about = `${card.identity} ${name}`;
          yield { ...problem, rule: "required-variable", about, cause: about, message };
        }
      }
    }
  },
});
