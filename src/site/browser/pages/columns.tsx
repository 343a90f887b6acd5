import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { columnAddress } from "../../address.js";
import type { Page, PageColumn, Ref } from "../../data.js";
import { Lineage } from "../parts/lineage.js";
import { Markdown } from "../parts/markdown.js";
import { Flags, RefLink, RefList, useFirst } from "../parts/refs.js";
import { Section } from "../parts/section.js";
import { hrefOf } from "../route.js";
import { counted, Header } from "./header.js";

const SOURCES_SHOWN = 4;

function Reference({ references }: Pick<PageColumn, "references">): JSX.Element | null {
  if (!references) return null;
  const { table, column } = references;
  return (
    <div>
      <span class="muted">→ </span>
      <a href={hrefOf(columnAddress(table.address, column))}>
        {table.name}.{column}
      </a>
    </div>
  );
}

function Row({ owner, column, has }: { owner: Ref; column: PageColumn; has: Set<string> }): JSX.Element {
  const { name, type, semanticType, displayName, description, from = [], namedBy = [], shownBy = [] } = column;
  const href = hrefOf(columnAddress(owner.address, name));
  const users = namedBy.length + shownBy.length;
  return (
    <tr>
      <th scope="row">
        <a href={href}>{name}</a> <Flags flags={column.isSensitive && ["sensitive"]} />
        {displayName && <small class="display-name">{displayName}</small>}
      </th>
      <td>
        <code class="type">{type}</code> {semanticType && <span class="badge">{semanticType}</span>}
      </td>
      {has.has("description") && (
        <td class="wide">
          <Markdown text={description} />
          <Reference references={column.references} />
          {column.sampled && (
            <small>
              {column.sampled.values.slice(0, 6).join(", ")}
              {column.sampled.values.length > 6 && ", …"}
            </small>
          )}
        </td>
      )}
      {has.has("from") && (
        <td class="wide sources">
          {from.slice(0, SOURCES_SHOWN).map((ref) => (
            <RefLink key={ref.address} to={ref} />
          ))}
          {from.length > SOURCES_SHOWN && <a href={href}>and {from.length - SOURCES_SHOWN} more</a>}
          {from.length === 0 && <span class="muted">no known column</span>}
        </td>
      )}
      {has.has("users") && (
        <td class="number">{users > 0 ? <a href={href}>{counted(users, "item")}</a> : <span class="muted">–</span>}</td>
      )}
    </tr>
  );
}

export function Columns({ page: { ref, columns = [], usedBy, unknown } }: { page: Page }): JSX.Element {
  const [typed, setTyped] = useState("");
  const matching = columns.filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()));
  const [shown, more] = useFirst(matching, 60);
  const has = new Set([ref.noun === "table" ? "" : "from"]);
  if (columns.some((column) => column.description ?? column.references ?? column.sampled)) has.add("description");
  if (ref.noun === "table" && usedBy?.length) has.add("users");
  return (
    <Section title="Columns" count={columns.length || undefined} hint={unknown && `This may not be all: ${unknown}.`}>
      {columns.length > 20 && (
        <input
          class="narrow-down"
          type="search"
          aria-label="Find a column"
          placeholder="Find a column"
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
      )}
      {columns.length > 0 && (
        <div class="frame">
          <table class="columns">
            <thead>
              <tr>
                <th>Name</th>
                <th>Type</th>
                {has.has("description") && <th>Description</th>}
                {has.has("from") && <th>Comes from</th>}
                {has.has("users") && <th class="number">Used by</th>}
              </tr>
            </thead>
            <tbody>
              {shown.map((column) => (
                <Row key={column.name} owner={ref} column={column} has={has} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      {more}
    </Section>
  );
}

export function ColumnPage({
  page,
  column,
  unanalysed,
}: {
  page: Page;
  column: PageColumn;
  unanalysed: number;
}): JSX.Element {
  const { ref: owner, trail, usedBy = [] } = page;
  const { name, sampled, from = [] } = column;
  const flags: Ref["flags"] = column.isSensitive ? ["sensitive"] : owner.flags;
  const [centre] = useState<Ref>({
    address: columnAddress(owner.address, name),
    name,
    noun: "column",
    place: owner.name,
    flags,
  });
  const users = (title: string, hint: string | undefined, places: number[] = []): JSX.Element | false =>
    places.length > 0 && (
      <Section title={title} count={places.length} hint={hint}>
        <RefList refs={places.flatMap((place) => usedBy[place] ?? [])} />
      </Section>
    );
  return (
    <>
      <Header of={centre} trail={[...trail, owner]} facts={[column.type, column.semanticType, column.displayName]}>
        <Markdown text={column.description} />
        <Reference references={column.references} />
      </Header>
      {sampled && (
        <Section
          title="Sampled values"
          count={sampled.values.length}
          hint={sampled.hasMore ? "The column has more." : undefined}
        >
          <p class="values">
            {sampled.values.map((value) => (
              <code key={value}>{value}</code>
            ))}
          </p>
        </Section>
      )}
      <Lineage centre={centre} unanalysed={unanalysed} />
      {from.length > 0 && (
        <Section title="Comes from" count={from.length}>
          <RefList refs={from} />
        </Section>
      )}
      {users("Used by", undefined, column.namedBy)}
      {users("Shown by", "These return all the columns of the table, without naming this one.", column.shownBy)}
    </>
  );
}
