import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ensure } from "../../../base/data.js";
import type { Direction, Neighbour, Ref } from "../../data.js";
import { lookUp, useLoaded } from "../load.js";
import { type Arrow, type Box, Diagram } from "./diagram.js";
import { Icon } from "./icon.js";
import { Flags, hrefTo } from "./refs.js";
import { Failure, Section } from "./section.js";

/** How many neighbours one click shows. */
const AT_ONCE = 8;
const DIRECTIONS: Direction[] = ["upstream", "downstream"];

/** By step, how many of its neighbours are shown. A step is a direction and an address. */
type Opened = Map<string, number>;

function stepOf(direction: Direction, address: string): string {
  return `${direction} ${address}`;
}

interface View {
  nodes: Map<string, { ref: Ref; further: Partial<Record<Direction, number>> }>;
  /** The steps that have more neighbours than are shown. */
  rests: { step: string; count: number }[];
  arrows: Arrow[];
}

async function viewOf(centre: Ref, opened: Opened): Promise<View> {
  const view: View = { nodes: new Map([[centre.address, { ref: centre, further: {} }]]), rests: [], arrows: [] };
  for (const direction of DIRECTIONS) {
    const reached = new Set([centre.address]);
    for (const address of reached) {
      const step = stepOf(direction, address);
      const shown = opened.get(step) ?? 0;
      const neighbours: Neighbour[] = shown > 0 ? ((await lookUp("lineage", address))[0]?.[direction] ?? []) : [];
      const connect = (next: string): number =>
        view.arrows.push(direction === "upstream" ? { from: next, to: address } : { from: address, to: next });
      for (const next of neighbours.slice(0, shown)) {
        ensure(view.nodes, next.address, () => ({ ref: next, further: { [direction]: next.further } }));
        reached.add(next.address);
        connect(next.address);
      }
      if (neighbours.length > shown) {
        view.rests.push({ step, count: neighbours.length - shown });
        connect(step);
      }
    }
  }
  return view;
}

/** What was opened around each item, so that Back finds a graph as it was left. */
const remembered = new Map<string, Opened>();

/** The graph around an item or a column. It starts with one step each way, and the reader opens more. */
export function Lineage({ centre, unanalysed }: { centre: Ref; unanalysed: number }): JSX.Element {
  const first = (): Opened => new Map(DIRECTIONS.map((direction) => [stepOf(direction, centre.address), AT_ONCE]));
  const [{ opened, focus }, setState] = useState({
    opened: remembered.get(centre.address) ?? first(),
    focus: centre.address,
  });
  const { value: view, error } = useLoaded(JSON.stringify([...opened]), () => viewOf(centre, opened));
  const open = (steps: string[], count: number): void => {
    const next = new Map([...opened, ...steps.map((step) => [step, count] as const)]);
    remembered.set(centre.address, next);
    setState({ opened: next, focus: (steps.length === 1 && steps[0]?.split(" ")[1]) || centre.address });
  };

  const nodes = [...(view?.nodes.values() ?? [])];
  const closed = nodes
    .flatMap(({ ref, further }) =>
      DIRECTIONS.filter((direction) => further[direction]).map((direction) => stepOf(direction, ref.address)),
    )
    .filter((step) => !opened.get(step));
  const toggle = (ref: Ref, direction: Direction, count: number): JSX.Element => {
    const step = stepOf(direction, ref.address);
    const isOpen = Boolean(opened.get(step));
    const label = direction === "upstream" ? `What ${ref.name} comes from` : `What uses ${ref.name}`;
    return (
      <button
        type="button"
        class={`step ${direction}`}
        aria-expanded={isOpen}
        aria-label={label}
        title={label}
        onClick={() => open([step], isOpen ? 0 : AT_ONCE)}
      >
        {isOpen ? "−" : `+${count}`}
      </button>
    );
  };
  const boxes: Box[] = [
    ...nodes.map(({ ref, further }) => ({
      id: ref.address,
      height: 52,
      content: (
        <>
          <a class="node" href={hrefTo(ref)} aria-current={ref === centre} title={ref.name}>
            <strong>
              <Icon name={ref.noun} /> {ref.name}
            </strong>
            <small>
              <Flags flags={ref.flags} /> {ref.noun === "column" ? `column of ${ref.place}` : ref.noun}
            </small>
          </a>
          {DIRECTIONS.map((direction) => (further[direction] ? toggle(ref, direction, further[direction]) : null))}
        </>
      ),
    })),
    ...(view?.rests ?? []).map(({ step, count }) => ({
      id: step,
      height: 32,
      content: (
        <button type="button" class="node rest" onClick={() => open([step], (opened.get(step) ?? 0) + 2 * AT_ONCE)}>
          {count.toLocaleString("en")} more
        </button>
      ),
    })),
  ];
  return (
    <Section title="Lineage">
      <Failure error={error} />
      {view && nodes.length === 1 && <p class="empty">No data is known to flow into this or out of it.</p>}
      {view && nodes.length > 1 && (
        <>
          <p class="hint">
            Data flows from left to right.{" "}
            {closed.length > 0 && (
              <button
                type="button"
                class="link"
                onClick={() => open(closed, Math.max(2, Math.floor((2 * AT_ONCE) / closed.length)))}
              >
                Open one more step
              </button>
            )}
          </p>
          <Diagram boxes={boxes} arrows={view.arrows} focus={focus} />
        </>
      )}
      {unanalysed > 0 && (
        <p class="hint">
          <small>
            {unanalysed === 1 ? "One query" : `${unanalysed} queries`} of this site could not be followed in full, so
            there may be more.
          </small>
        </p>
      )}
    </Section>
  );
}
