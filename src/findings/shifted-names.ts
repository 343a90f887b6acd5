import { groupBy } from "../base/data.js";
import { reachable } from "../base/graph.js";
import { dotted } from "../base/keys.js";
import { capitalized } from "../base/text.js";
import type { Summary } from "../content/outline.js";
import type { Need } from "../project/needs.js";
import type { Column } from "../query/columns.js";
import { canonicalClause } from "../query/mbql/canonical.js";
import { Speaker } from "../query/mbql/speak.js";
import type { ProjectProblem } from "./rule.js";

// Metabase numbers columns that share a name: `sum`, `sum_2`. When one is added or removed, a reference by name may
// come to mean another column.

const speaker = new Speaker(() => undefined).exact;

/** What a column is, in words, whatever it is called. */
function meaningOf(column: Column): string {
  let origin = column;
  while (origin.inherits && !origin.formula && origin.inputs[0]) origin = origin.inputs[0];
  if (origin.formula) return speaker.inFull(canonicalClause(origin.formula));
  const fields = origin.fields.map((key) => dotted(key.slice(2))).join(", ") || origin.name;
  return column.join ? `${fields} in the join "${column.join}"` : fields;
}

function stemOf({ name }: Column): string {
  return name.replace(/(?:_\d+)+$/, "");
}

/** Whether one of the available columns has this meaning, and the same name as `column` apart from its number. */
function hasNumberedSibling({ column, among = [] }: Need, meaning: string): boolean {
  return among.some((other) => stemOf(other) === stemOf(column as Column) && meaningOf(other) === meaning);
}

/**
 * Finds references by name that now mean another column. A formula that was edited under its old name does not count.
 */
export function* shiftedNames(
  subject: Summary,
  now: Need[],
  earlier: Need[],
): Generator<ProjectProblem<"shifted-column">> {
  const byUse = (needs: Need[]): Map<string, Need[]> =>
    groupBy(
      needs.filter(({ id, column, of }) => typeof id === "string" && column && of !== subject.identity),
      ({ purpose, of }) => `${purpose} ${of}`,
    );
  const before = byUse(earlier);
  for (const [use, needs] of byUse(now)) {
    const old = before.get(use) ?? [];
    // Whoever edited these references has chosen their columns.
    if (`${needs.map(({ id }) => id)}` !== `${old.map(({ id }) => id)}`) continue;
    const [meanings = [], oldMeanings = []] = [needs, old].map((list) =>
      list.map(({ column }) => meaningOf(column as Column)),
    );
    for (const [index, need] of needs.entries()) {
      const is = meanings[index] as string;
      const was = oldMeanings[index] as string;
      const isOnlyReordered = need.kind === "chart" && meanings.includes(was);
      if (
        is === was ||
        isOnlyReordered ||
        !(hasNumberedSibling(need, was) || hasNumberedSibling(old[index] as Need, is))
      ) {
        continue;
      }
      const owners = [...reachable([need.column as Column], ({ inputs }) => inputs)].flatMap(
        ({ owner }) => owner ?? [],
      );
      const message = `${capitalized(need.purpose)} uses the column "${need.id}", which was ${was} and is now ${is}. It gives other numbers without an error.`;
      const suspects = [...owners.reverse(), ...(need.of ? [need.of] : [])];
      yield { rule: "shifted-column", subject, path: need.path, about: `${need.id} ${need.of}`, message, suspects };
    }
  }
}
