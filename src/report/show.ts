import { dotted, type Key } from "../base/keys.js";
import { someOf } from "../base/text.js";
import type { Node } from "../project/naming.js";
import type { ShownFilter, ShownTile } from "../show/dashboard.js";
import type { ShownColumn, ShowResult } from "../show/show.js";
import { asJson, type Colors } from "./style.js";
import { printable } from "./text.js";

const VALUES_SHOWN = 10;

function short(key: Key): string {
  return dotted(key.slice(2));
}

export function nodeText({ noun, id, name, collection, archived }: Node): string {
  const place = collection.length > 0 ? ` in ${collection.join(" / ")}` : "";
  return `${noun} ${typeof id === "string" ? `"${name}"` : dotted(id)}${place}${archived ? " (archived)" : ""}`;
}

function columnNotes({ from = [], semanticType, references, description, sampled }: ShownColumn): string {
  const values = (sampled?.values ?? []).map(
    ({ value, label }) => JSON.stringify(value) + (label == null ? "" : ` (${label})`),
  );
  const notes = [
    from.length > 0 && `from ${from.map(short).join(", ")}`,
    semanticType === "type/PK" && "primary key",
    references && `→ ${short(references)}`,
    description?.trim().replace(/\s*\n\s*/g, " "),
    values.length > 0 && `values: ${someOf(values, VALUES_SHOWN)}${sampled?.hasMore ? ", …" : ""}`,
  ];
  return notes.filter(Boolean).join("; ");
}

function columnLines(columns: ShownColumn[]): string[] {
  const typeOf = ({ type = "" }: ShownColumn): string => type.replace("type/", "");
  const nameWidth = Math.max(0, ...columns.map(({ name }) => name.length));
  const typeWidth = Math.max(0, ...columns.map((column) => typeOf(column).length));
  return columns.map(
    (column) => `${column.name.padEnd(nameWidth)}  ${typeOf(column).padEnd(typeWidth)}  ${columnNotes(column)}`,
  );
}

function tileLine({ title, cards, tab, row, col, width, height }: ShownTile): string {
  const series = cards.length > 1 ? ` and ${cards.length - 1} more series` : "";
  return `${tab === undefined ? "" : `${tab}: `}"${title}"${series}, ${width}×${height} at row ${row}, column ${col}`;
}

function filterLines({ name, type, embedding, wiring }: ShownFilter): string[] {
  const heading = `"${name}" (${[type, embedding && `${embedding} in embeds`].filter(Boolean).join(", ")})`;
  return [
    wiring.length > 0 ? heading : `${heading}, wired to nothing`,
    ...wiring.map(({ tile, target }) => `  "${tile}": ${target}`),
  ];
}

function asText(shown: ShowResult, colors: Colors): string {
  const sections = {
    Query: shown.query,
    Columns: [
      ...columnLines(shown.columns ?? []),
      ...(shown.unknown ? [`There may be others: ${shown.unknown}.`] : []),
    ],
    Dimensions: shown.dimensions,
    Tabs: shown.tabs,
    Tiles: shown.tiles?.map(tileLine),
    Filters: shown.filters?.flatMap(filterLines),
    "Referenced by": shown.referencedBy?.map(({ from, to }) => `${short(from)} → ${short(to)}`),
    "Segments, measures and metrics": shown.definitions?.map(nodeText),
    Contents: shown.contents?.map(nodeText),
    "Used by": shown.usedBy.map(nodeText),
  };
  const head = [
    colors.bold(printable(nodeText(shown))),
    ...[shown.description, shown.file].flatMap((text) => (text ? text.trimEnd().split(/\r?\n/).map(printable) : [])),
  ];
  const blocks = Object.entries(sections)
    .filter(([, lines]) => lines?.length)
    .map(([title, lines = []]) =>
      [colors.bold(title), ...lines.map((line) => printable(`  ${line}`.trimEnd()))].join("\n"),
    );
  return [head.join("\n"), ...blocks].join("\n\n");
}

export const SHOW_FORMATS = { text: asText, json: asJson } satisfies Record<
  string,
  (shown: ShowResult, colors: Colors) => string
>;
