import type { JSX } from "preact";
import { groupBy } from "../../../base/data.js";
import type { ForeignKey, Page, Ref } from "../../data.js";
import { lookUp, useLoaded } from "../load.js";
import { type Box, Diagram } from "./diagram.js";
import { Icon } from "./icon.js";
import { hrefTo, useFirst } from "./refs.js";
import { Failure, Section } from "./section.js";

function tableBox(id: string, table: Ref, lines: string[], isCurrent = false): Box {
  const content = (
    <a class="node" href={hrefTo(table)} aria-current={isCurrent} title={[table.name, ...lines].join("\n")}>
      <strong>
        <Icon name="table" /> {table.name}
      </strong>
      {lines.map((line) => (
        <code key={line}>{line}</code>
      ))}
    </a>
  );
  return { id, height: 34 + 19 * lines.length, content };
}

/** The tables that point at this one on the left, and those that it points at on the right. */
export function ForeignKeys({ page: { ref, columns = [] } }: { page: Page }): JSX.Element {
  const { value: incoming = [], error } = useLoaded(ref.address, () => lookUp("keys", ref.address));
  const outgoing = columns.flatMap(({ name, references }): ForeignKey[] =>
    references ? [{ table: references.table, column: name, target: references.column }] : [],
  );
  const boxesOf = (side: string, keys: ForeignKey[]): Box[] =>
    Array.from(
      groupBy(keys, ({ table }) => table.address),
      ([address, own]) =>
        tableBox(
          `${side} ${address}`,
          (own[0] as ForeignKey).table,
          own.map(({ column, target }) => `${column} → ${target}`),
        ),
    ).sort((a, b) => a.id.localeCompare(b.id));
  // A key of the table to itself is drawn once, on the right.
  const fromOthers = incoming.filter(({ table }) => table.address !== ref.address);
  const [left, moreLeft] = useFirst(boxesOf("from", fromOthers), 10);
  const right = boxesOf("to", outgoing);
  const arrows = [
    ...left.map(({ id }) => ({ from: id, to: "here" })),
    ...right.map(({ id }) => ({ from: "here", to: id })),
  ];
  if (arrows.length === 0) return <Failure error={error} />;
  return (
    <Section title="Foreign keys" count={fromOthers.length + outgoing.length}>
      <Failure error={error} />
      <Diagram boxes={[...left, tableBox("here", ref, [], true), ...right]} arrows={arrows} focus="here" />
      {moreLeft}
    </Section>
  );
}
