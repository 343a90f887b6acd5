import { type Key, lazy } from "../../base/data.js";
import { idOf, keyIdentity } from "../../content/identity.js";
import type { Need } from "../../project/needs.js";
import { check } from "../rule.js";

const RULE_OF_KIND = {
  column: "unknown-column",
  chart: "chart-column",
  variable: "filter-type",
  card: "archived-card",
};

export default check({
  rules: {
    "unknown-column": {
      severity: "warning",
      summary: "Something names a column that its source does not have",
      reason:
        "A query, filter, click or dropdown names a column that its source does not return, or a field of a table that the query cannot reach. It imports, and fails when run",
      fix: "Choose another column, or put it back in the source",
    },
    "chart-column": {
      severity: "warning",
      summary: "A chart has lost the column of an axis",
      reason:
        "None of the columns that an axis names is in the result, so the chart is blank or draws something else. Leftover settings do not count",
      fix: "Choose the columns again",
    },
    "filter-type": {
      severity: "warning",
      summary: "A filter is wired to a variable of another type",
      reason: "The value is refused, or applied with another operator than the filter shows",
      fix: "Make the two types agree",
    },
    "archived-card": {
      severity: "warning",
      summary: "Live content uses an archived card",
      reason: "A dashboard drops the tile, and emptying the trash deletes the card for good",
      fix: "Restore the card, or use another",
    },
  },
  needs: "shape",
  *project({ outline, contents, needs, known }) {
    // A field that the warehouse lacks has a finding of its own.
    const linked = lazy(() => new Set(outline.links.filter(({ inQuery }) => inQuery).map(({ target }) => target)));
    const isLost = (key: Key): boolean => contents.inactive.has(keyIdentity(key)) && linked().has(keyIdentity(key));
    const isGone = (id: Need["id"], tables: Key[] = []): boolean =>
      typeof id === "string" ? tables.some((table) => isLost([...table, id])) : isLost(id) || known().isGone(id);
    for (const subject of outline.summaries) {
      if (subject.archived || subject.model.identifiedBy === "key") continue;
      for (const { kind, id, fault, path, link, of, isOptional, tables } of needs().of(subject)) {
        if (!fault || isOptional || isGone(id, tables)) continue;
        const cause = kind === "card" ? of : `${subject.path} ${kind} ${id} ${kind === "variable" && of}`;
        yield { rule: RULE_OF_KIND[kind], subject, path, link, message: fault, cause, about: of && `${idOf(of)}` };
      }
    }
  },
});
