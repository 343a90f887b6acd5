import { isKey } from "../../base/keys.js";
import { axesIn, groupAxis } from "../../content/charts.js";
import { keyIdentity } from "../../content/identity.js";
import type { Summary } from "../../content/outline.js";
import { cardOf } from "../../content/views.js";
import type { Project } from "../../project/project.js";
import type { Column } from "../../query/columns.js";
import { kindOf } from "../../query/types.js";
import { defineRules } from "../rule.js";

// If the settings name no column for an axis, Metabase picks one. This rule finds results where none is suitable.

export interface Chart {
  display: string;
  /** The columns that the settings name: `chosen` for any axis, and `groups` for the axis that groups. */
  chosen: string[];
  groups: string[];
  /** The columns in `graph.metrics`. */
  numbers: string[];
}

/** The displays that draw a number for each group, each with the most grouping columns that Metabase picks unaided. */
const GROUPING_COLUMNS = new Map(
  Object.entries({
    line: 2,
    bar: 2,
    area: 2,
    combo: 2,
    row: 2,
    pie: 3,
    waterfall: 1,
    funnel: 1,
    boxplot: Infinity,
    sankey: Infinity,
    treemap: Infinity,
  }),
);
const OTHER_CHARTS = ["scatter", "map", "smartscalar", "gauge", "progress", "pivot"];

/** A column that is computed, or of unknown type, may be a number. */
function isNoNumber({ type, kind = kindOf(type), field, isFromSql }: Column): boolean {
  return Boolean(field ?? isFromSql) && kind !== undefined && kind !== "number" && kind !== "boolean";
}

function isNoDate({ type, kind = kindOf(type), bucket, isSummary }: Column): boolean {
  return isSummary ? kind === "number" : kind === "text" && bucket === undefined;
}

function complaint({ display, groups }: Chart, columns: Column[]): string | undefined {
  const most = GROUPING_COLUMNS.get(display);
  const lacks = (what: string, fix: string): string =>
    `The ${display} chart has no ${what}. ${fix}, or choose another display.`;
  if (display === "smartscalar") {
    return columns.every(isNoDate) ? lacks("date to compare by", "Group by a date") : undefined;
  }
  if (display !== "map" && columns.every(isNoNumber)) return lacks("number to draw", "Add a summary");
  const hasGroups = columns.some(({ name }) => groups.includes(name));
  if (display === "gauge" || display === "progress" || hasGroups) return undefined;
  if (columns.length === 1 || (most && columns.every(({ isSummary }) => isSummary))) {
    return lacks(`column for ${groupAxis(display)?.purpose ?? "its groups"}`, "Group by a column");
  }
  const candidates = columns.filter(isNoNumber);
  if (most === undefined || groups.length > 0 || candidates.length <= most) return undefined;
  return `The ${display} chart could group by ${candidates.length} columns, and Metabase does not choose among so many. Set ${groupAxis(display)?.setting} in visualization_settings.`;
}

function pivotComplaint({ columns, contents }: Project, card: Summary): string | undefined {
  const { result, scopes } = columns().peek(card);
  const isRaw = scopes.length === 1 && !result.columns.some(({ isSummary, isListed }) => isSummary || isListed);
  return contents.queries.get(card)?.isOnlySql || (isRaw && !result.unknown)
    ? "A pivot table needs a question of the query builder that summarizes and groups. Add both, or choose another display."
    : undefined;
}

/** Whether the query names a missing column, which another rule reports. */
function lacksColumn({ columns, contents }: Project, card: Summary): boolean {
  const { uses } = columns().peek(card);
  return (
    uses.some(({ id, isMissing }) => isMissing || (isKey(id) && contents.inactive.has(keyIdentity(id)))) ||
    (contents.queries.get(card)?.native ?? []).some((query) => columns().analysis(query).missing.length > 0)
  );
}

export default defineRules({
  rules: {
    "empty-chart": {
      severity: "warning",
      category: "broken",
      summary: "A question's result does not fit its display",
      reason:
        "A chart needs a suitable column for each axis. For example, a line chart of a single count has no column for its x-axis, so Metabase shows an error in place of the chart. If the y-axis names a column that is not a number, Metabase ignores the chosen axes and picks others",
      fix: "Add the grouping or the summary that the chart needs, or choose its columns in `visualization_settings`. Or set `display` to a chart that fits the result",
    },
  },
  needs: "shape",
  keep(entity): Chart | undefined {
    const { type, display = "", settings = {} } = cardOf(entity) ?? {};
    const isChart = GROUPING_COLUMNS.has(display) || OTHER_CHARTS.includes(display);
    if (type !== "question" || !isChart || entity.data.archived) return undefined;
    const axes = axesIn(settings, display);
    const groups = axes.find(({ setting }) => setting === groupAxis(display)?.setting)?.names ?? [];
    const numbers = axes.find(({ setting }) => setting === "graph.metrics")?.names ?? [];
    return { display, chosen: axes.flatMap(({ names }) => names), groups, numbers };
  },
  eachEntity(project, { kept, since }) {
    return function* (subject) {
      const chart = kept.get(subject);
      if (!chart) return;
      const { columns, unknown } = project.columns().peek(subject).result;
      const hasColumns = !unknown && columns.length > 0;
      const message =
        chart.display === "pivot" ? pivotComplaint(project, subject) : hasColumns && complaint(chart, columns);
      const misfit = columns.find((column) => chart.numbers.includes(column.name) && isNoNumber(column));
      if (misfit && hasColumns && !message) {
        yield {
          subject,
          path: ["visualization_settings", "graph.metrics"],
          about: `y-axis ${misfit.name}`,
          message: `The y-axis has the column "${misfit.name}", which is not a number, so Metabase ignores the chosen axes and picks its own. Put only numbers in graph.metrics.`,
        };
      }
      if (!message || lacksColumn(project, subject)) return;
      // A chosen column that is gone is reported as chart-column. If the result has one column left, that rule reports
      // it only when the earlier state had more.
      const isGone = chart.chosen.some((chosen) => !columns.some(({ name }) => name === chosen));
      const former = since?.earlier.outline.get(subject.identity);
      const earlier = (former && since?.earlier.columns().peek(former).result.columns) ?? [];
      if (isGone && Math.max(columns.length, earlier.length) > 1) return;
      yield { subject, path: ["display"], message, about: "display" };
    };
  },
});
