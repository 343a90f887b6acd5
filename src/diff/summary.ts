import { asMap, asText, type Data, mapsIn } from "../base/data.js";
import { count, shorten, someOf } from "../base/text.js";
import type { Entity } from "../content/entity.js";
import { withoutUrlSecrets } from "../content/secrets.js";
import { sideFilesOf } from "../content/side-files.js";
import { cardOf, filtersOf, tabsOf, tilesOf } from "../content/views.js";
import { queriesOf } from "../query/mbql/read.js";
import type { Speaker } from "../query/mbql/speak.js";
import { queryLines } from "../query/words.js";

const MOST_LINES = 6;
const LONGEST_LINE = 140;

function dashboardLines(entity: Entity, speaker: Speaker): string[] {
  const tiles = tilesOf(entity);
  const cards = [...new Set(tiles.flatMap((tile) => tile.cards))].map((id) => speaker.value(id));
  const named = (noun: string, names: unknown[]): string[] =>
    names.length > 0
      ? [
          `${count(names.length, noun)}: ${someOf(
            names.map((name) => speaker.value(name ?? "")),
            5,
          )}`,
        ]
      : [];
  return [
    `${count(tiles.length, "tile")}${cards.length > 0 ? `: ${someOf(cards)}` : ""}`,
    ...named(
      "tab",
      tabsOf(entity).map(({ name }) => name),
    ),
    ...named(
      "filter",
      filtersOf(entity).map(({ name }) => name),
    ),
  ];
}

function linesOf(entity: Entity, speaker: Speaker): string[] {
  const { model, data } = entity;
  if (model.name === "Dashboard") return dashboardLines(entity, speaker);
  if (model.name === "Field") return columnSummary(data);
  const [query] = queriesOf(entity);
  const text =
    model.name === "Document"
      ? speaker.prose(data.document)
      : asText(data.content ?? asMap(data.source).body ?? data.source);
  const { schema, name } = asMap(data.target);
  const card = cardOf(entity);
  const files = sideFilesOf(entity).map((file) => file.name);
  return [
    ...(model.name === "Transform" && name ? [`writes ${[schema, name].filter(Boolean).join(".")}`] : []),
    ...(card?.type === "question" && data.display ? [`shown as ${card.display}`] : []),
    ...(files.length > 0 ? [`${count(files.length, "file")}: ${someOf(files)}`] : []),
    ...(query ? queryLines(query, speaker) : (text?.split("\n") ?? [])),
  ];
}

function cut(line: string): string {
  const flattened = shorten(line, line.length);
  const rest = flattened.length - LONGEST_LINE;
  return rest > LONGEST_LINE ? `${shorten(flattened, LONGEST_LINE)} and ${rest + 1} more characters` : flattened;
}

/** What an entity is, briefly, in the words of `show`. */
export function summaryOf(entity: Entity, speaker: Speaker): string[] {
  const lines = linesOf(entity, speaker).filter((line) => line.trim());
  const shown = lines.slice(0, lines.length > MOST_LINES ? MOST_LINES - 1 : undefined);
  const rest = lines.length > shown.length ? [`… and ${lines.length - shown.length} more lines`] : [];
  return [...shown.map((line) => cut(withoutUrlSecrets(line))), ...rest];
}

export function columnSummary({ base_type }: Data): string[] {
  return typeof base_type === "string" ? [base_type.replace("type/", "")] : [];
}

export function tableSummary({ fields }: Data): string[] {
  const names = mapsIn(fields).map(({ name }) => `${name}`);
  return names.length > 0 ? [shorten(`${count(names.length, "column")}: ${someOf(names, 8)}`, LONGEST_LINE)] : [];
}
