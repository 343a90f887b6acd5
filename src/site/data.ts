// What the pages are drawn from. Types only, because the browser's code shares this file.

export interface GridTile {
  /** Its entity id, or else its place in the file. */
  id: string;
  /** The id of its tab. */
  tab?: string;
  row: number;
  col: number;
  width: number;
  height: number;
  title: string;
  /** A card's kind of chart, or else `text`, `heading`, `link`, `iframe`, `action` or `placeholder`. */
  display: string;
  /** The Markdown of a text tile. */
  text?: string;
  /** Its card and any added series. */
  cards: { id: string; name: string }[];
  /** The filters that reach it, by id, with the column or variable that each is wired to. */
  filters: { id: string; target: string }[];
}

export interface GridFilter {
  id: string;
  name: string;
  type?: string;
  /** Its setting in an embed: `locked`, `enabled` or `disabled`. */
  embedding?: string;
}

/** A dashboard as it is laid out. */
export interface Grid {
  tabs: { id: string; name: string }[];
  tiles: GridTile[];
  filters: GridFilter[];
}

export type TileMark = "reached" | "added" | "removed" | "moved" | "changed" | "broken";
