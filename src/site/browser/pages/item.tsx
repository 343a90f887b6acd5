import type { JSX } from "preact";
import type { Page, Ref } from "../../data.js";
import { displayName } from "../parts/dashboard-grid.js";
import { FindingRow } from "../parts/finding.js";
import { ForeignKeys } from "../parts/foreign-keys.js";
import { Lineage } from "../parts/lineage.js";
import { Markdown } from "../parts/markdown.js";
import { RefList, useFirst } from "../parts/refs.js";
import { Section } from "../parts/section.js";
import { Sql } from "../parts/sql.js";
import { Columns } from "./columns.js";
import { Dashboard } from "./dashboard.js";
import { counted, Header } from "./header.js";
import { Contents } from "./lists.js";

const BODY_TITLES = { sql: "SQL", steps: "Query", code: "Code", prose: "Text" };

/** The words that a step starts with, as in `group by`. */
const STEP_NAME = /^((?:\w+ (?:join|by|column)|\w+)\b)/m;

function Steps({ text }: { text: string }): JSX.Element {
  return (
    <code>
      {text.split(STEP_NAME).map((part, index) =>
        index % 2 ? (
          <span key={index} class="sql-keyword">
            {part}
          </span>
        ) : (
          part
        ),
      )}
    </code>
  );
}

function Body({ body: { kind, text } }: Required<Pick<Page, "body">>): JSX.Element {
  return (
    <Section title={BODY_TITLES[kind]}>
      <pre class={kind}>
        {kind === "sql" && <Sql text={text} />}
        {kind === "steps" && <Steps text={text} />}
        {(kind === "code" || kind === "prose") && text}
      </pre>
    </Section>
  );
}

function Related({ title, refs = [] }: { title: string; refs?: Ref[] }): JSX.Element | null {
  if (refs.length === 0) return null;
  return (
    <Section title={title} count={refs.length}>
      <RefList refs={refs} />
    </Section>
  );
}

/** The page of a table, a card, a dashboard or a collection: each shows the parts that it has. */
export function ItemPage({
  page,
  params,
  unanalysed,
}: {
  page: Page;
  params: URLSearchParams;
  unanalysed: number;
}): JSX.Element {
  const { ref, display, grid, body, size, uses = [], findings = [] } = page;
  const [shown, more] = useFirst(findings, 5);
  const facts = [
    page.displayName,
    display && (ref.noun === "database" ? display : `shown as ${displayName(display)}`),
    grid && counted(grid.tiles.length, "tile"),
  ];
  return (
    <>
      <Header of={ref} trail={page.trail} facts={facts}>
        <Markdown text={page.description} />
      </Header>
      {grid && <Dashboard grid={grid} uses={uses} params={params} />}
      {body && <Body body={body} />}
      {findings.length > 0 && (
        <Section title="Findings" count={findings.length}>
          <ul class="rows">
            {shown.map((finding, index) => (
              <FindingRow key={index} finding={finding} />
            ))}
          </ul>
          {more}
        </Section>
      )}
      {page.columns && <Columns page={page} />}
      {ref.noun === "table" && <ForeignKeys page={page} />}
      {size === undefined ? (
        <Lineage centre={ref} unanalysed={unanalysed} />
      ) : (
        <Section title="Contents" count={size}>
          <Contents list={ref.address} />
        </Section>
      )}
      <div class="pair">
        <Related title="Uses" refs={uses} />
        <Related title="Used by" refs={page.usedBy} />
      </div>
      {page.file && <footer>{page.file}</footer>}
    </>
  );
}
