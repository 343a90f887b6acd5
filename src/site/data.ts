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

export type Flag = "public" | "embedded" | "archived" | "sensitive" | "missing";

/** Enough to name something and to link to it. What has the flag `missing` has no page. */
export interface Ref {
  /** What follows `#/` in its URL. */
  address: string;
  name: string;
  noun: string;
  /** The collection, schema, table or card that it is in. */
  place?: string;
  flags?: Flag[];
}

export interface PageColumn {
  name: string;
  type?: string;
  description?: string;
  /** Of a card's column: the fields that it is made from. */
  from?: Ref[];
  /** The rest are of a table's. */
  displayName?: string;
  semanticType?: string;
  isSensitive?: true;
  /** The table and the column that it is a foreign key to. */
  references?: { table: Ref; column: string };
  /** Places in the page's `usedBy`: those that name the column, and those that only return it with all the others. */
  namedBy?: number[];
  shownBy?: number[];
  sampled?: { values: string[]; hasMore: boolean };
}

export interface PageFinding {
  rule: string;
  category: string;
  message: string;
  file: string;
  line: number;
  item?: Ref;
}

export interface Page {
  ref: Ref;
  /** What it is inside of, outermost first. */
  trail: Ref[];
  displayName?: string;
  description?: string;
  /** A card's kind of chart, or a database's engine. */
  display?: string;
  file?: string;
  /** Of a collection, a database or a schema: how many refs the store `lists` has for it. */
  size?: number;
  body?: { kind: "sql" | "steps" | "code" | "prose"; text: string };
  columns?: PageColumn[];
  /** Why there may be other columns, if there may. */
  unknown?: string;
  grid?: Grid;
  uses?: Ref[];
  usedBy?: Ref[];
  findings?: PageFinding[];
}

export type Direction = "upstream" | "downstream";

/** With how many neighbours it has further on, in the same direction. */
export type Neighbour = Ref & { further: number };

export interface ForeignKey {
  table: Ref;
  column: string;
  /** The column that it leads to. */
  target: string;
}

/** What each store holds under a key. A key may occur more than once. */
export interface Stores {
  /** By address. */
  pages: Page;
  lineage: Record<Direction, Neighbour[]>;
  /** By the address of the table that they lead to. */
  keys: ForeignKey;
  /** By `partKey`: one part of what an address holds, or of a rule's findings. */
  lists: Ref[];
  findings: PageFinding[];
  /**
   * By stem: the number of a piece of `pages`, and then three numbers for each match there. They are the page's place in
   * the piece, the column's place in the page or -1, and the score.
   */
  words: number[];
}

export type Store = keyof Stores;

export interface SiteRule {
  id: string;
  summary: string;
  /** What goes wrong, an example and the fix, as Markdown. */
  page: string;
}

/** What every page needs, and all that the first one does. */
export interface Site {
  title: string;
  /** How many pieces each store has. */
  pieces: Record<Store, number>;
  /** How many there are of each kind, with the address of their list where there is one. */
  counts: { noun: string; count: number; address?: string }[];
  /** How many refs the lists `databases` and `collections` have. */
  roots: Record<"databases" | "collections", number>;
  mostUsed: (Ref & { uses: number })[];
  dashboards: Ref[];
  /** How many items have a public link or an embed. They are in the list `shared`. */
  shared: number;
  /** Without content nothing is checked, and so there are no findings to count. */
  hasContent: boolean;
  rules: SiteRule[];
  health: { category: string; rule: string; count: number }[];
  /** What could not be checked. */
  notes: string[];
  /** How many queries may use more than the lineage shows. */
  unanalysed: number;
}
