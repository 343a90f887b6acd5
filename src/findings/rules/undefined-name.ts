import { type Data, mapsIn } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { slotsOf } from "../../query/mbql/clauses.js";
import { expressionNames, type StagedQuery } from "../../query/mbql/read.js";
import { defineRules } from "../rule.js";

// Releases differ in which stages see a name, so one that is defined anywhere in the query passes.

function readsCard(stage: Data): boolean {
  return "source-card" in stage || typeof stage["source-table"] === "string";
}

function expressionsIn({ stages }: StagedQuery): string[] {
  return stages.flatMap(({ value }) => expressionNames(value));
}

/** The aliases of the query's joins. Undefined if it reads a card, since that card may bring more joins. */
function joinsIn({ stages }: StagedQuery): string[] | undefined {
  if (stages.some(({ value }) => readsCard(value))) return undefined;
  return stages.flatMap(({ value }) => mapsIn(value.joins)).map(({ alias }) => `${alias}`);
}

export default defineRules({
  rules: {
    "undefined-name": {
      severity: "warning",
      category: "broken",
      summary: "A query uses a custom column or a join that it does not define",
      reason:
        "A query refers to its custom columns by name, and to its joins by alias. If it uses a name or an alias that it does not define, it imports and then fails when it runs",
      fix: "Correct the name, or define the custom column in `expressions` or the join in `joins`. If it was removed on purpose, remove the clauses that still use it",
    },
  },
  isFoundation: true,
  *entity(entity) {
    for (const { clause, path, query } of slotsOf(entity)) {
      const isExpression = clause?.operator === "expression";
      const name = isExpression ? clause.args[0] : clause?.options["join-alias"];
      const defined = query && typeof name === "string" && (isExpression ? expressionsIn(query) : joinsIn(query));
      if (defined && !defined.includes(name)) {
        const hint = didYouMean(name, defined) || " Define it, or remove what uses it.";
        yield {
          path,
          about: `${isExpression} ${name}`,
          message: `The query has no ${isExpression ? "custom column" : "join"} named "${name}".${hint}`,
          explains: path,
        };
      }
    }
  },
});
