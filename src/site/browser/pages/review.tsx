import type { ComponentChildren, JSX } from "preact";
import type { PageEntry, ReviewPage } from "../../review-data.js";
import { DashboardSides, TextSides } from "../parts/side-by-side.js";

function Entry({ entry }: { entry: PageEntry }): JSX.Element {
  const { kind, verb, noun, names, collection, lines, attention, breaks, dashboard } = entry;
  return (
    <li class="change">
      <h3>
        <span class="badge" data-mark={kind}>
          {verb}
        </span>
        <span class="muted">{noun}</span>
        {names.length === 1 && names[0]}
        {collection && <small>in {collection}</small>}
      </h3>
      {attention.map((text) => (
        <p key={text} class="remark" data-mark="changed">
          {text}
        </p>
      ))}
      {breaks.map(({ reason, items }) => (
        <div key={reason} class="remark" data-mark="broken">
          {reason}
          <ul>
            {items.map((item) => (
              <li key={item.place}>
                {item.noun} <strong>{item.name}</strong> <small>{item.place}</small>
              </li>
            ))}
          </ul>
        </div>
      ))}
      {lines.map(({ text, rows }) => (
        <div key={text} class="change-line">
          {text}
          {rows && <TextSides rows={rows} isSql={text.endsWith("SQL:")} />}
        </div>
      ))}
      {names.length > 1 && <p class="muted">{names.join(", ")}</p>}
      {dashboard && <DashboardSides dashboard={dashboard} />}
    </li>
  );
}

interface PartProps {
  title: string;
  isFolded?: boolean;
  children: ComponentChildren[];
}

function Part({ title, isFolded, children }: PartProps): JSX.Element | null {
  if (children.length === 0) return null;
  return (
    <details open={!isFolded}>
      <summary>
        <h2>{title}</h2> <span class="count">{children.length}</span>
      </summary>
      <ul class="changes">{children}</ul>
    </details>
  );
}

export function Review({ page }: { page: ReviewPage }): JSX.Element {
  const sectionsOf = (isFolded: boolean): JSX.Element[] =>
    page.sections
      .filter((section) => section.isFolded === isFolded)
      .map(({ id, title, entries }) => (
        <Part key={id} title={title} isFolded={isFolded}>
          {entries.map((entry, index) => (
            <Entry key={index} entry={entry} />
          ))}
        </Part>
      ));
  return (
    <main class="review">
      <header data-mark={page.isFailing ? "broken" : "added"}>
        <h1>{page.title}</h1>
        {page.subtitles.map((text) => (
          <p key={text}>{text}</p>
        ))}
      </header>
      <Part title="New findings">
        {page.findings.map(({ category, rule, message, place }) => (
          <li key={place + message} class="change">
            <span class="badge" data-tone={category}>
              {category}
            </span>{" "}
            {message} <small>{`${rule}, ${place}`}</small>
          </li>
        ))}
      </Part>
      {sectionsOf(false)}
      <Part title="Other dashboards that this concerns">
        {page.otherDashboards.map((dashboard, index) => (
          <li key={index} class="change">
            <h3>{dashboard.name}</h3>
            <DashboardSides dashboard={dashboard} />
          </li>
        ))}
      </Part>
      <Part title="Not checked">
        {page.notes.map((text) => (
          <li key={text} class="change">
            {text}
          </li>
        ))}
      </Part>
      {sectionsOf(true)}
    </main>
  );
}
