import { ensure, groupBy } from "../base/data.js";
import { tableOf } from "../base/keys.js";
import { type Identity, idOf, keyIdentity } from "../content/identity.js";
import type { Examination } from "../findings/examine.js";
import { findingsOf } from "../findings/findings.js";
import { rulePage } from "../findings/rule-page.js";
import { RULES } from "../findings/rules/index.js";
import type { Project } from "../project/project.js";
import { addressOf } from "./address.js";
import type { PageFinding, Site } from "./data.js";
import { Pieces, partsOf, piecesFor } from "./pieces.js";
import type { Refs } from "./refs.js";
import type { Hide } from "./secrets.js";

export interface Health extends Pick<Site, "rules" | "health" | "notes"> {
  pieces: Pieces<"findings">;
  /** By the address of the page that shows them. */
  byPage: Map<string, PageFinding[]>;
}

/** What each of these files describes. A field's file counts for its table. */
function subjectsOf(project: Project, files: Set<string>): Map<string, Identity> {
  const subjects = new Map<string, Identity>();
  for (const { path, identity } of project.outline.summaries.filter((summary) => files.has(summary.path))) {
    const id = idOf(identity);
    subjects.set(path, typeof id === "string" ? identity : keyIdentity(id.length === 1 ? id : tableOf(id)));
  }
  return subjects;
}

/** `validate`'s own notes name folders and flags, which mean nothing to the reader of a site. */
function notesOf({ project, reading, unreadable }: Examination): string[] {
  const unchecked = [...project.known().unchecked].sort().join(", ");
  return [
    reading.tree.kind === "metadata" &&
      "This site has only tables, and Health checks content. To check the tables, run mbtree validate.",
    unchecked && `Tables and columns were not checked for ${unchecked}, because the source does not list them all.`,
    unreadable.length > 0 && "Some files could not be read, so what they hold is missing from this site.",
  ].flatMap((note) => note || []);
}

export function healthOf(examination: Examination, refs: Refs, hide: Hide): Health {
  const found = findingsOf(examination);
  const filesOf = ({ file, related = [] }: (typeof found)[number]): string[] => [file, ...related];
  const subjects = subjectsOf(examination.project, new Set(found.flatMap(filesOf)));
  const byPage = new Map<string, PageFinding[]>();
  const findings = found.map((finding) => {
    const { rule, category, message, file, line } = finding;
    const [item, ...others] = filesOf(finding).map((path) => {
      const identity = subjects.get(path);
      return identity && refs.of(identity);
    });
    const shown = hide({ rule, category, message, file, line, item });
    for (const ref of new Set([item, ...others])) if (ref) ensure(byPage, ref.address, () => []).push(shown);
    return shown;
  });
  const pieces = new Pieces("findings", piecesFor("findings", findings.length, 400));
  const groups = groupBy(findings, ({ category, rule }) => addressOf(category, rule));
  const health = Array.from(groups, ([list, own]) => {
    for (const [key, part] of partsOf(list, own)) pieces.add(key, part);
    const { category, rule } = own[0] as PageFinding;
    return { category, rule, count: own.length };
  });
  const rules = RULES.filter(({ id }) => health.some(({ rule }) => rule === id));
  return {
    pieces,
    byPage,
    health: health.sort((a, b) => b.count - a.count),
    rules: rules.map(({ id, summary }) => ({ id, summary, page: rulePage(id) })),
    notes: hide([...notesOf(examination), ...examination.notes]),
  };
}
