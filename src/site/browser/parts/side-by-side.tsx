import type { JSX } from "preact";
import type { DrawnDashboard, MarkedGrid, Row } from "../../review-data.js";
import { DashboardGrid } from "./dashboard-grid.js";
import { Sql } from "./sql.js";

export function TextSides({ rows, isSql }: { rows: Row[]; isSql: boolean }): JSX.Element {
  const cell = (text: string | undefined, mark: string | false): JSX.Element => (
    <td data-mark={(text !== undefined && mark) || undefined}>
      {isSql ? <Sql text={text ?? ""} /> : <code>{text}</code>}
    </td>
  );
  return (
    <table class="text-sides">
      <thead>
        <tr>
          <th>Before</th>
          <th>After</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ before, after, isChanged }, index) => (
          <tr key={index}>
            {cell(before, isChanged && "removed")}
            {cell(after, isChanged && "added")}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function DashboardSides({ dashboard: { before, after } }: { dashboard: DrawnDashboard }): JSX.Element {
  const side = (title: string, drawn: MarkedGrid | undefined): JSX.Element | undefined =>
    drawn && (
      <figure>
        {before && after && <figcaption>{title}</figcaption>}
        <DashboardGrid grid={drawn.grid} marks={new Map(drawn.marks)} />
      </figure>
    );
  return (
    <div class="dashboard-sides">
      {side("Before", before)}
      {side("After", after)}
    </div>
  );
}
