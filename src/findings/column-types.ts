import { asList, asText } from "../base/data.js";
import { isFieldKey, isKey } from "../base/keys.js";
import { capitalized } from "../base/text.js";
import { type Identity, idOf, keyIdentity } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import type { Need } from "../project/needs.js";
import type { Project } from "../project/project.js";
import type { Column } from "../query/columns.js";
import { readClause } from "../query/mbql/read.js";
import { misfitText } from "../query/mbql/typing.js";
import { kindNeededBy } from "../query/parameter-types.js";
import { KIND_WORDS, type Kind, mayConvert } from "../query/types.js";
import type { ProjectProblem } from "./rule.js";
import type { Since } from "./since.js";

// Finds columns that exist, but have the wrong type for the way an entity uses them.

type TypeProblem = ProjectProblem<"wrong-type" | "filter-type">;

function engineOf(project: Project, { links }: Summary): string | undefined {
  const database = links.find(({ model, inQuery }) => model === "Database" && inQuery);
  return database && project.warehouse().databases.get(`${idOf(database.target)[0]}`)?.engine;
}

function retypedFields(columns: (Column | undefined)[], since: Since | undefined): Identity[] {
  const fields = columns.flatMap((column) => column?.fields ?? []);
  return fields.filter((field) => since?.hasChangedKind(field)).map(keyIdentity);
}

export function* typeProblems(
  subject: Summary,
  needs: Need[],
  project: Project,
  since?: Since,
): Generator<TypeProblem> {
  const { native = [], isOnlySql = true } = project.contents.queries.get(subject) ?? {};
  for (const misfit of isOnlySql ? [] : project.columns().peek(subject).misfits) {
    const { path, purpose, operator, value, wanted, comparedWith } = misfit;
    // No engine can read "soon" as a date or a number.
    const isUnreadableText = typeof value.literal === "string";
    if (
      !isUnreadableText &&
      mayConvert(engineOf(project, subject), value.kind as Kind, wanted, Boolean(comparedWith))
    ) {
      continue;
    }
    const columns = [value.column, comparedWith?.column];
    const about = JSON.stringify([operator, ...columns.map((column) => column?.name)]);
    const message = `${capitalized(purpose)} ${misfitText(misfit)}`;
    yield { rule: "wrong-type", subject, path, about, message, suspects: retypedFields(columns, since) };
  }
  const fieldFilters = native.flatMap(({ tags, path }) =>
    Array.from(tags, ([name, tag]) => {
      const [field] = readClause(asList(tag.dimension)).args;
      const column =
        tag.type === "dimension" && isKey(field) && isFieldKey(field) ? project.columns().field(field) : undefined;
      return {
        purpose: `the field filter {{${name}}}`,
        filterType: asText(tag["widget-type"]),
        column,
        path,
        of: undefined,
      };
    }),
  );
  for (const { purpose, filterType, column, path, of } of [...needs, ...fieldFilters]) {
    const wanted = filterType && column?.kind && kindNeededBy(filterType, column.kind);
    if (!wanted || !column?.kind) continue;
    if (mayConvert(engineOf(project, project.outline.get(of) ?? subject), column.kind, wanted, wanted === "number")) {
      continue;
    }
    const message = `${capitalized(purpose)} is of type ${filterType}, which needs ${KIND_WORDS[wanted]}, but the column "${column.name}" is ${KIND_WORDS[column.kind]}.`;
    const about = `${filterType} ${column.name}`;
    yield { rule: "filter-type", subject, path, about, message, target: of, suspects: retypedFields([column], since) };
  }
}
