import type { Grid, TileMark } from "./data.js";

// What the HTML diff is drawn from. Types only, because the browser's code shares this file.

/** One row of two texts side by side. A side is absent where it has no line. */
export interface Row {
  before?: string;
  after?: string;
  isChanged: boolean;
}

export interface MarkedGrid {
  grid: Grid;
  /** By tile id. */
  marks: [id: string, { mark: TileMark }][];
}

export interface DrawnDashboard {
  name: string;
  before?: MarkedGrid;
  after?: MarkedGrid;
}

export interface PageEntry {
  kind: "added" | "removed" | "changed";
  verb: string;
  noun: string;
  names: string[];
  collection: string;
  lines: { text: string; rows?: Row[] }[];
  attention: string[];
  breaks: { reason: string; items: { noun: string; name: string; place: string }[] }[];
  dashboard?: DrawnDashboard;
}

export interface PageHead {
  title: string;
  subtitles: string[];
  isFailing: boolean;
  /** Of `check`: the findings that no change lists among its breaks. */
  findings: { category: string; rule: string; message: string; place: string }[];
}

export interface ReviewPage extends PageHead {
  sections: { id: string; title: string; isFolded: boolean; entries: PageEntry[] }[];
  /** Those that no entry draws, such as one that breaks without a change of its own. */
  otherDashboards: DrawnDashboard[];
  notes: string[];
}
