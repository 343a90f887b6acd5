import { lazy } from "../../base/data.js";
import { reachable } from "../../base/graph.js";
import type { Key, TableKey } from "../../base/keys.js";
import { type Identity, keyIdentity } from "../../content/identity.js";
import type { Summary } from "../../content/outline.js";
import type { Need } from "../../project/needs.js";
import type { Project } from "../../project/project.js";
import { columnNamed } from "../../query/mbql/scope.js";
import { typeProblems } from "../column-types.js";
import { dateDefaultProblems } from "../date-defaults.js";
import { defineRules } from "../rule.js";
import { shiftedNames } from "../shifted-names.js";
import type { Since } from "../since.js";

const RULE_OF_KIND = {
  column: "unknown-column",
  chart: "chart-column",
  variable: "filter-type",
  card: "archived-card",
} as const;

function keyOf({ kind, id, of }: Need): string {
  return JSON.stringify([kind, id, of]);
}

function earlierNeeds(subject: Summary, since: Since | undefined): Need[] {
  const former = since?.earlier.outline.get(subject.identity);
  return (former && since?.earlier.peekedNeeds().of(former)) ?? [];
}

/** Where a column that used to be there was lost: in the warehouse, or in the first card on its way that lacks it. */
function whereLost({ column, of }: Need, project: Project, since: Since): Identity[] {
  const way = column ? [...reachable([column], ({ inputs }) => inputs)].reverse() : [];
  const fields = (column?.fields ?? []).flatMap((key) => since.dropped(key) ?? []).map(({ key }) => keyIdentity(key));
  const lacking = way.filter(({ owner, alias }) => {
    const card = project.outline.get(owner);
    return card && !columnNamed(project.columns().offeredBy(card).columns, alias);
  });
  return [...fields, ...lacking.flatMap(({ owner }) => owner ?? []), ...(of ? [of] : [])];
}

export default defineRules({
  rules: {
    "unknown-column": {
      severity: "warning",
      category: "broken",
      summary: "Something names a column that its source does not have",
      reason:
        "A query, a filter, a click or a dropdown names a column that its source does not return, or a field of a table that the query cannot reach. This often happens when a column is removed from a model that other questions are built on. The item imports, and then fails when it runs",
      fix: "Choose a column that the source returns, or put the missing column back in the source",
    },
    "chart-column": {
      severity: "warning",
      category: "broken",
      summary: "A chart has lost the column of an axis",
      reason:
        "A chart's settings name the columns for each axis. If the query no longer returns any of the columns of an axis, the chart is blank or draws something else. Settings that are left over from another kind of chart are not reported",
      fix: "In `visualization_settings`, choose columns that the query returns. Or put the missing column back in the query",
    },
    "filter-type": {
      severity: "warning",
      category: "broken",
      summary: "A filter's type does not fit what it is wired to, or its default is not a valid date",
      reason:
        "A filter must fit the column or the variable that it is wired to. For example, a date filter does not fit a number. If they do not fit, Metabase refuses the value, ignores it, or applies another operator than the filter shows. A date filter also needs a default that Metabase can read as a date",
      fix: "Change the filter's `type`, or wire it to a column or a variable that fits. If the default is at fault, correct it or remove it",
    },
    "wrong-type": {
      severity: "warning",
      category: "broken",
      summary: "A query uses a column as if it were of another type",
      reason:
        "Some operations work only on one type of column. For example, a query cannot sum text, group a number by month, or compare a date with a number. Such a query imports, and then fails when it runs",
      fix: "Choose a column of the right type, or convert the column in a custom column and use that",
    },
    "shifted-column": {
      severity: "warning",
      category: "broken",
      summary: "After this change, a reference means another column",
      reason:
        "When several columns have the same name, Metabase numbers them, as in `sum` and `sum_2`. Adding or removing one of them changes which column has which name. Anything that refers to a column by that name then shows other numbers, without an error",
      fix: "Change the reference to the name that the intended column has now. To keep this from happening again, give each summary a different name",
    },
    "archived-card": {
      severity: "warning",
      category: "broken",
      summary: "An item that is not archived uses an archived card",
      reason:
        "An archived card is in Metabase's trash. A dashboard no longer shows the card's tile. When the trash is emptied, the card is deleted for good, and the queries that are built on it fail",
      fix: "Restore the card from the trash, or replace it with another card wherever it is used",
    },
  },
  needs: "shape",
  entity: dateDefaultProblems,
  eachEntity(project, { since, mayBreak }) {
    const { outline, contents, peekedNeeds, known } = project;
    // A field that the warehouse lacks is reported as missing-reference or deleted-reference.
    const linked = lazy(() => new Set(outline.links.filter(({ inQuery }) => inQuery).map(({ target }) => target)));
    const isLost = (key: Key): boolean => contents.inactive.has(keyIdentity(key)) && linked().has(keyIdentity(key));
    const isGone = (id: Need["id"], tables: TableKey[] = []): boolean =>
      typeof id === "string"
        ? tables.some((table) => isLost([...table, id]))
        : isLost(id) || known().isGone(id) || Boolean(since?.dropped(id));
    return function* (subject) {
      if (subject.archived || subject.model.identifiedBy === "key") return;
      const currentNeeds = peekedNeeds().of(subject);
      const earlier = lazy(() => earlierNeeds(subject, since));
      const metEarlier = lazy(() => new Map(earlier().flatMap((need) => (need.isMet ? [[keyOf(need), need]] : []))));
      yield* typeProblems(subject, currentNeeds, project, since);
      if (since?.mayReadOtherColumns(subject)) yield* shiftedNames(subject, currentNeeds, earlier());
      for (const need of currentNeeds) {
        const { kind, id, path, link, of, purpose } = need;
        if (need.isMet || isGone(id, need.tables)) continue;
        const before = metEarlier().get(keyOf(need));
        const name = [id].flat().at(-1);
        const about = JSON.stringify([kind, name, of]);
        // A chart draws the series that remain, so a missing series is reported only if the earlier state had it.
        if (need.isOptional && !(before && kind === "chart")) continue;
        // A table without metadata might have any column. But the column is surely gone if a query used to compute it,
        // or if its field was dropped.
        const field = before?.column?.field;
        const message = need.fault ?? (before && (!field || since?.dropped(field)) ? need.likelyFault : undefined);
        if (message) {
          const cause = kind === "card" ? of : `${subject.path} ${kind} ${id} ${kind === "variable" && of}`;
          const suspects = before && since && whereLost(before, project, since);
          yield { rule: RULE_OF_KIND[kind], subject, path, link, message, about, cause, target: of, suspects };
        } else if (before) {
          mayBreak(subject, `mbtree can no longer tell whether ${purpose} finds the column ${name}`);
        }
      }
    };
  },
});
