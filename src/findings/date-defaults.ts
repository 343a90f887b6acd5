import type { Data, Path } from "../base/data.js";
import { shorten } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { filtersOf } from "../content/views.js";
import { isDateFilterValue, isDateText } from "../query/dates.js";
import { tagsOf } from "../query/mbql/clauses.js";
import { stagedQueries } from "../query/mbql/read.js";
import { tagType } from "../query/parameter-types.js";
import type { Problem } from "./rule.js";

type DefaultProblem = Problem<"filter-type">;

const FILTER_VALUES = "2025-12-31, 2025-01-01~2025-12-31, past30days or thismonth";

function unreadable(label: string, filter: Data, at: Path, isVariable: boolean): DefaultProblem[] {
  const isReadable = isVariable ? isDateText : isDateFilterValue;
  const value = [filter.default].flat().find((one) => typeof one === "string" && one !== "" && !isReadable(one));
  if (value === undefined) return [];
  const message = `The default of the ${label} is "${shorten(`${value}`, 60)}", which Metabase cannot read as a date. Write it like ${isVariable ? "2025-12-31" : FILTER_VALUES}.`;
  return [{ rule: "filter-type", path: [...at, "default"], about: `default ${filter.id ?? filter.name}`, message }];
}

/** The defaults of date filters and date variables that the server cannot read. */
export function* dateDefaultProblems(entity: Entity): Generator<DefaultProblem> {
  if (entity.data.archived) return;
  for (const [index, filter] of filtersOf(entity).entries()) {
    if (!`${filter.type}`.startsWith("date")) continue;
    yield* unreadable(`filter "${filter.name}"`, filter, ["parameters", index], false);
  }
  for (const { value: tag, path } of stagedQueries(entity).flatMap(({ stages }) => stages.flatMap(tagsOf))) {
    if (!tagType(tag).startsWith("date")) continue;
    const isVariable = tag.type === "date";
    yield* unreadable(`${isVariable ? "variable" : "field filter"} {{${tag.name}}}`, tag, path, isVariable);
  }
}
