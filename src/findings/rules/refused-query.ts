import { canonicalClause } from "../../query/mbql/canonical.js";
import { slotsOf } from "../../query/mbql/clauses.js";
import { stagedQueries } from "../../query/mbql/read.js";
import { clauseRefusal } from "../../query/mbql/strict-clauses.js";
import { queryRefusals, type Refusal } from "../../query/mbql/strict-stages.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "refused-query": {
      severity: "warning",
      category: "refused",
      summary: "The newest Metabase releases refuse a query in MBQL 5",
      reason:
        "MBQL 5 is the format in which recent releases store the queries of the query builder. The newest releases check each query during an import, and refuse one that breaks the rules of that format. Older releases store the query, and may fail to run it",
      fix: "Correct the reported part of the query. To see the right form, build the same step in the query builder and export the question",
    },
  },
  needs: "shape",
  *entity(entity) {
    const queries = stagedQueries(entity).filter(({ isMbql5 }) => isMbql5);
    const refusals: (Refusal & { about?: string })[] = queries.flatMap((query) => [...queryRefusals(query)]);
    const uuids = new Set<unknown>();
    for (const slot of queries.length > 0 ? slotsOf(entity) : []) {
      if (!slot.query?.isMbql5) continue;
      const uuid = slot.clause?.options["lib/uuid"];
      const reason = uuid && uuids.has(uuid) ? `two clauses have the lib/uuid ${uuid}` : clauseRefusal(slot);
      uuids.add(uuid);
      if (reason) refusals.push({ path: slot.path, reason, about: JSON.stringify(canonicalClause(slot.value)) });
    }
    for (const { path, reason, about } of refusals) {
      yield { path, about, message: `The newest servers refuse this query: ${reason}.`, explains: path };
    }
  },
});
