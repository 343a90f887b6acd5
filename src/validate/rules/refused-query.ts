import { slotsOf, stagedQueries } from "../../query/mbql/clauses.js";
import { clauseRefusal } from "../../query/mbql/strict-clauses.js";
import { stageRefusals } from "../../query/mbql/strict-stages.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "refused-query": {
      severity: "warning",
      summary: "MBQL 5 that the newest servers refuse",
      reason:
        "The newest servers check a query against their schema on import. Older ones store it, and may fail to run it",
      fix: "Follow the message",
    },
  },
  needs: "shape",
  *entity(entity) {
    const queries = stagedQueries(entity).filter(({ isMbql5 }) => isMbql5);
    const refusals = queries.flatMap((query) => [...stageRefusals(query)]);
    for (const slot of queries.length > 0 ? slotsOf(entity) : []) {
      const reason = slot.query?.isMbql5 && clauseRefusal(slot);
      if (reason) refusals.push({ path: slot.path, reason });
    }
    for (const { path, reason } of refusals) {
      yield { path, message: `The newest servers refuse this query: ${reason}.`, explains: path };
    }
  },
});
