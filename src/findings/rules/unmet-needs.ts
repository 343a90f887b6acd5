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
        "A query, filter, click or dropdown names a column that its source does not return, or a field of a table that the query cannot reach. It imports, and fails when run",
      fix: "Choose another column, or put it back in the source",
    },
    "chart-column": {
      severity: "warning",
      category: "broken",
      summary: "A chart has lost the column of an axis",
      reason:
        "None of the columns that an axis names is in the result, so the chart is blank or draws something else. Leftover settings do not count",
      fix: "Choose the columns again",
    },
    "filter-type": {
      severity: "warning",
      category: "broken",
      summary: "A filter is wired to a variable or a column of another type, or its default is no date",
      reason: "The value is refused, ignored, or applied with another operator than the filter shows",
      fix: "Make the two types agree, or correct the default",
    },
    "wrong-type": {
      severity: "warning",
      category: "broken",
      summary: "A query uses a column as if it were of another type",
      reason: "The sum of a text, the months of a number or a date compared with a number imports, and fails when run",
      fix: "Choose another column, or convert it in a custom column",
    },
    "shifted-column": {
      severity: "warning",
      category: "broken",
      summary: "After this change, a reference means another column",
      reason:
        "Metabase numbers columns of one name, as `sum` and `sum_2`. When one is added or removed, a reference by name shows other numbers without an error",
      fix: "Change the reference, or give the summaries names of their own",
    },
    "archived-card": {
      severity: "warning",
      category: "broken",
      summary: "Live content uses an archived card",
      reason: "A dashboard drops the tile, and emptying the trash deletes the card for good",
      fix: "Restore the card, or use another",
    },
  },
  needs: "shape",
  entity: dateDefaultProblems,
  *project(project, { since, mayBreak }) {
    const { outline, contents, peekedNeeds, known } = project;
    // A field that the warehouse lacks has a finding of its own.
    const linked = lazy(() => new Set(outline.links.filter(({ inQuery }) => inQuery).map(({ target }) => target)));
    const isLost = (key: Key): boolean => contents.inactive.has(keyIdentity(key)) && linked().has(keyIdentity(key));
    const isGone = (id: Need["id"], tables: TableKey[] = []): boolean =>
      typeof id === "string"
        ? tables.some((table) => isLost([...table, id]))
        : isLost(id) || known().isGone(id) || Boolean(since?.dropped(id));
    for (const subject of outline.summaries) {
      if (subject.archived || subject.model.identifiedBy === "key") continue;
      const own = peekedNeeds().of(subject);
      const earlier = lazy(() => earlierNeeds(subject, since));
      const metEarlier = lazy(() => new Map(earlier().flatMap((need) => (need.isMet ? [[keyOf(need), need]] : []))));
      yield* typeProblems(subject, own, project, since);
      if (since?.mayReadOtherColumns(subject)) yield* shiftedNames(subject, own, earlier());
      for (const need of own) {
        const { kind, id, path, link, of, purpose } = need;
        if (need.isMet || isGone(id, need.tables)) continue;
        const before = metEarlier().get(keyOf(need));
        const name = [id].flat().at(-1);
        const about = JSON.stringify([kind, name, of]);
        // A chart draws the series that it still has, so only losing one is a fault.
        if (need.isOptional && !(before && kind === "chart")) continue;
        // A table of unknown columns may have any, but not one that a query used to make up, or that was dropped.
        const field = before?.column?.field;
        const message = need.fault ?? (before && (!field || since?.dropped(field)) ? need.likelyFault : undefined);
        if (message) {
          const cause = kind === "card" ? of : `${subject.path} ${kind} ${id} ${kind === "variable" && of}`;
          const suspects = before && since && whereLost(before, project, since);
          yield { rule: RULE_OF_KIND[kind], subject, path, link, message, about, cause, target: of, suspects };
        } else if (before) {
          mayBreak(subject, `it can no longer be told whether ${purpose} finds the column ${name}`);
        }
      }
    }
  },
});
