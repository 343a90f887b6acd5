import { createHash } from "node:crypto";
import type { Change, Detail, DiffResult } from "../diff/changes.js";
import { lineDiff } from "../diff/lines.js";
import type { Examination } from "../findings/examine.js";
import { asset } from "../site/assets.js";
import { ReviewDashboards } from "../site/review-dashboards.js";
import type { PageEntry, PageHead, ReviewPage, Row } from "../site/review-data.js";
import { hiding } from "../site/secrets.js";
import { nameOf, namesOf, nounFor } from "./changes.js";
import { fileFrom } from "./findings.js";
import { type Entry, otherFaults, reviewOf } from "./review.js";

// A diff as one page that needs no other file. The script in site/browser/entries/review.tsx draws it.

/** The unchanged lines shown around a change. That is enough to show most queries from start to end. */
const CONTEXT = 40;

/** Puts the removed and the added lines of each run of changes beside each other. */
function sideBySide(lines: string[]): Row[] {
  const rows: Row[] = [];
  let unpaired = 0;
  for (const line of lines) {
    const text = line.slice(1);
    if (line.startsWith("-")) {
      rows.push({ before: text, isChanged: true });
      unpaired++;
    } else if (!line.startsWith("+")) {
      rows.push({ before: text, after: text, isChanged: false });
      unpaired = 0;
    } else if (unpaired > 0) {
      (rows.at(-unpaired) as Row).after = text;
      unpaired--;
    } else {
      rows.push({ after: text, isChanged: true });
    }
  }
  return rows;
}

function rowsOf({ before, after, lines }: Partial<Detail>): Row[] | undefined {
  if (!lines?.length) return undefined;
  return sideBySide(typeof before === "string" && typeof after === "string" ? lineDiff(before, after, CONTEXT) : lines);
}

function pageEntry({ kind, verb, changes, lines, attention, breaks }: Entry, root: string | undefined): PageEntry {
  const [first, second] = changes;
  return {
    kind,
    verb,
    noun: nounFor(changes),
    names: second ? namesOf(changes) : changes.map(nameOf),
    collection: second ? "" : (first?.collection.join(" / ") ?? ""),
    lines: lines.map((line) => ({ text: line.text, rows: rowsOf(line) })),
    attention,
    breaks: breaks.map(({ reason, items }) => ({
      reason,
      items: items.map((item) => ({
        noun: item.noun,
        name: nameOf(item),
        place: `${fileFrom(".", root, item.file)}:${item.line}${otherFaults(item)}`,
      })),
    })),
  };
}

function pageOf({ changes, root, notes }: DiffResult, examination: Examination | undefined): ReviewPage {
  const { verdict, sections } = reviewOf(changes, true);
  const dashboards = examination && new ReviewDashboards(changes, examination);
  const drawn = new Set<Change>();
  const withDashboard = (entry: Entry): PageEntry => {
    const [change, second] = entry.changes;
    // A dashboard may stand in several sections, and is drawn in the first that is not folded.
    if (change?.model !== "Dashboard" || second || drawn.has(change)) return pageEntry(entry, root);
    drawn.add(change);
    return { ...pageEntry(entry, root), dashboard: dashboards?.of(change) };
  };
  const pageSections = sections.map(({ id, title, entries }) => {
    const isFolded = id === "looks" || id === "upgrade";
    return { id, title, isFolded, entries: entries.map(isFolded ? (entry) => pageEntry(entry, root) : withDashboard) };
  });
  return {
    title: verdict,
    subtitles: [],
    isFailing: changes.some(({ breaks }) => breaks.length > 0),
    findings: [],
    sections: pageSections,
    otherDashboards: dashboards?.others(drawn) ?? [],
    notes,
  };
}

function diffAsHtml(result: DiffResult, examination: Examination | undefined, head: Partial<PageHead>): string {
  const page = pageOf(result, examination);
  const subtitles = [...(head.subtitles ?? []), ...(head.title ? [page.title] : [])];
  const data = hiding([])({ ...page, ...head, subtitles });
  const script = asset("review.js");
  const style = asset("style.css");
  const allowed = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>Changes in Metabase</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript. mbtree diff prints the same report as text.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script type="text/plain" id="licenses">${asset("licenses.txt").replaceAll("<", "&lt;")}</script>
<script>${script}</script>
</body>
</html>`;
}

export interface HtmlReport {
  /** To be passed to `diff` or `check`. */
  onExamined: (examination: Examination) => void;
  /** `head` stands above the diff. With a title, as `check` gives one, the diff's verdict becomes a subtitle. */
  of: (result: DiffResult, head: Partial<PageHead>) => string;
}

export function htmlReport(): HtmlReport {
  let examined: Examination | undefined;
  return {
    onExamined(examination) {
      examined = examination;
    },
    of: (result, head) => diffAsHtml(result, examined, head),
  };
}
