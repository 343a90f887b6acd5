import { createHash } from "node:crypto";
import { groupBy, isMap, mapValues, omit, sortedBy } from "../../base/data.js";
import { someOf } from "../../base/text.js";
import { fingerprint, Keyed } from "../../compare/compare.js";
import { canonicalQuery } from "../../compare/query.js";
import type { Summary } from "../../content/outline.js";
import type { Project } from "../../project/project.js";
import { type Engine, UNKNOWN } from "../../query/sql/engines.js";
import { IN_NAME, IN_STRING, skeletonOf } from "../../query/sql/skeleton.js";
import { defineRules } from "../rule.js";

const TOKEN = new RegExp(String.raw`'${IN_STRING}*'|"${IN_NAME}*"|[\p{L}\p{N}_$]+|\s+|.`, "gu");

/** The words, signs, strings and comments of SQL, without the white space between them. */
function tokensOf(sql: string, engine: Engine): string[] {
  return Array.from(skeletonOf(sql, engine).matchAll(TOKEN), ({ 0: token, index }) => {
    const text = sql.slice(index, index + token.length);
    // `skeletonOf` replaces comments with spaces, so a blank token may stand for a comment.
    return token.trim() ? text : text.trim().replace(/\s+/g, " ");
  }).filter(Boolean);
}

/** Legacy MBQL keeps these in a map and MBQL 5 in a list, so their order is ignored. */
const UNORDERED = ["expressions", "template-tags"];

/** A canonical query as plain data, without the layout of its SQL and the labels of its variables. */
function comparableForm(value: unknown, engine: Engine, key = ""): unknown {
  if (key === "native" && typeof value === "string") {
    // On an unknown engine, a backslash may or may not escape a quote. Two queries must be equal in both readings.
    const isUnclear = /\\['"]/.test(value) && ["unknown", "generic"].includes(engine.family);
    return [tokensOf(value, engine), isUnclear && tokensOf(value, { ...engine, family: "mysql" })];
  }
  if (value instanceof Keyed) {
    const items = UNORDERED.includes(key) ? sortedBy(value.items, ([name]) => name) : [...value.items];
    return items.map(([name, item]) => [name, comparableForm(item, engine)]);
  }
  if (!isMap(value)) return value;
  return mapValues(omit(value, ["display-name"]), (item, name) => comparableForm(item, engine, name));
}

/** Undefined if the question has no query. */
function digestOf(project: Project, question: Summary): string | undefined {
  const { json, native = [] } = project.contents.queries.get(question) ?? {};
  const query = json && JSON.parse(json).value;
  if (!query?.database) return undefined;
  const engine = native.length > 0 ? project.columns().analyser.engineOf(`${query.database}`) : UNKNOWN;
  return createHash("sha256")
    .update(fingerprint(comparableForm(canonicalQuery(query), engine)))
    .digest("base64");
}

export default defineRules({
  rules: {
    "duplicate-question": {
      severity: "warning",
      category: "advice",
      isOffByDefault: true,
      summary: "Several questions have the same query",
      reason:
        "Nothing fails, but when someone corrects one of the questions, the others keep the old query and show different numbers. Only the queries are compared, so the charts may differ. Archived questions, and the copies that documents hold, are left out",
      fix: "Keep one of the questions and archive the others. Or save the query as a model, and build all the questions on that model",
    },
  },
  needs: "shape",
  *project(project) {
    const { outline } = project;
    const questions = outline.summaries.filter(
      (summary) =>
        summary.noun === "question" &&
        !summary.archived &&
        outline.get(summary.identity) === summary &&
        // Metabase itself copies a question that is added to a document.
        !summary.links.some(({ role, model }) => role === "container" && model === "Document"),
    );
    for (const [digest, group] of groupBy(questions, (question) => digestOf(project, question))) {
      const [subject, ...others] = sortedBy(group, ({ identity }) => identity);
      if (!digest || !subject || others.length === 0) continue;
      const names = others.map((other) => `"${[...outline.collectionPath(other).slice(-1), other.name].join(" / ")}"`);
      const message = `This question has the same query as ${someOf(names, 5)}. Keep one, or build them all on one model.`;
      yield { subject, partners: group, path: ["dataset_query"], about: "same query", message };
    }
  },
});
