import type { JSX } from "preact";

const TABLE = "M2 3h12v10H2zM2 6.5h12M6.5 6.5V13";
const BARS = "M3 13V8M6.3 13V3M9.7 13V6M13 13V9.5";
const LINE = "M2 12l3.5-5 3 3L14 3.5";
const TEXT = "M3 4h10M3 8h10M3 12h6";
const NUMBER = "M6.5 2.5l-1.5 11M11 2.5l-1.5 11M3 6h10.5M2.5 10H13";
const MAP = "M8 14s4.5-4 4.5-7.5a4.5 4.5 0 00-9 0C3.5 10 8 14 8 14zM8 6.4v.2";
const CODE = "M5.5 4.5L2 8l3.5 3.5M10.5 4.5L14 8l-3.5 3.5";
const FUNNEL = "M2 3h12L9.5 8.5V13l-3-1.5v-3z";

/** By the noun of an item, or by the display of a card. */
const PATHS = new Map(
  Object.entries({
    database: "M3 4c0-2.6 10-2.6 10 0s-10 2.6-10 0v8c0 2.6 10 2.6 10 0V4M3 8c0 2.6 10 2.6 10 0",
    schema: "M8 2l6 3-6 3-6-3zM2 8l6 3 6-3M2 11l6 3 6-3",
    table: TABLE,
    pivot: TABLE,
    column: "M5.5 2h5v12h-5zM5.5 6h5",
    collection: "M2 3.5h4.5L8 5.5h6V13H2z",
    dashboard: "M2 2.5h5v6H2zM9.5 2.5H14v3H9.5zM2 11h5v2.5H2zM9.5 8H14v5.5H9.5z",
    question: BARS,
    model: "M8 1.8l5.5 3v6.4L8 14.2l-5.5-3V4.8zM2.5 4.8L8 8l5.5-3.2M8 8v6.2",
    metric: NUMBER,
    measure: NUMBER,
    segment: FUNNEL,
    filter: FUNNEL,
    funnel: FUNNEL,
    snippet: CODE,
    iframe: CODE,
    transform: "M2 5h11l-2.5-2.5M14 11H3l2.5 2.5",
    action: "M9 2L3.5 9H8l-1 5 5.5-7H8z",
    bar: BARS,
    combo: BARS,
    waterfall: BARS,
    row: "M3 3.5h10M3 8h7M3 12.5h4",
    line: LINE,
    area: "M2 13V10l3.5-4 3 3L14 3v10z",
    smartscalar: LINE,
    scalar: NUMBER,
    gauge: "M2 12a6 6 0 0112 0M8 12l2.5-3.5",
    progress: "M2 6h12v4H2zM9 6v4",
    pie: "M8 2a6 6 0 106 6 6 6 0 00-6-6v6h6",
    scatter: "M3 12h.1M6 8h.1M9 10h.1M10 5h.1M13 3h.1",
    map: MAP,
    text: TEXT,
    heading: TEXT,
    link: "M6.5 9.5l3-3M7 4.5l1-1a3.1 3.1 0 014.5 4.5l-1 1M9 11.5l-1 1A3.1 3.1 0 013.5 8l1-1",
    search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5L14 14",
    health: "M1.5 8h3L6.5 3l3 10 2-5h3",
    home: "M2.5 7.5L8 2.5l5.5 5V13.5h-11z",
    menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
    theme: "M8 2a6 6 0 106 6.5A4.5 4.5 0 018 2z",
    chevron: "M6 4l4 4-4 4",
  }),
);

const PAGE = "M4 2h5.5L12.5 5v9H4zM6.5 8h3.5M6.5 11h3.5";

export function Icon({ name }: { name: string }): JSX.Element {
  return (
    <svg class="icon" data-name={name} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS.get(name) ?? PAGE} />
    </svg>
  );
}
