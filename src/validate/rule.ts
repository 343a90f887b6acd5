import type { Path } from "../base/data.js";
import type { Entity } from "../content/entity.js";
import type { Link } from "../content/outline.js";
import type { Reference } from "../content/references/walk.js";
import type { MetadataLinks } from "../project/metadata-links.js";
import type { Project } from "../project/project.js";
import type { CheckedFile } from "./file.js";

export type Severity = "error" | "warning";

export interface RuleText {
  severity: Severity;
  summary: string;
  /** Why it matters, and what to do. Both are Markdown, without a full stop at the end. */
  reason: string;
  fix: string;
  /** Whether `validate-schema` applies it. */
  isShape?: boolean;
}

/** What a check finds in a file. */
export interface Problem {
  /** Needed only where a check has several rules. */
  rule?: string;
  message: string;
  /** Where in the document, or else on which line. */
  path?: Path;
  line?: number;
  /** A place that this explains: what later checks find at or below it is left out. */
  explains?: Path;
  /** What can no longer be trusted of the file. Either way, nobody is blamed for not finding its entity. */
  spoils?: "shape" | "identity";
}

/** What a check finds between files. */
export interface SharedProblem extends Problem {
  subject: { path: string; name?: string; identity?: string };
  /** The reference at fault, in place of a path. */
  link?: Link;
  /** The entity id or key text of what it fails to find, or finds at fault. */
  about?: string;
  /** Problems with one cause make one finding, on the first of them. */
  cause?: string;
  related?: string[];
}

export interface CheckedEntity extends Entity {
  file: CheckedFile;
  /** The references that are no links: the ids of what is inlined in it, and raw numbers. */
  unlinked: Reference[];
}

/** One rule, or a few that share their work. It looks at whichever of these it has a function for. */
export interface Check<Id extends string = string> {
  rules: Record<Id, RuleText>;
  /** What it cannot do without. It is not run on a file where that is spoilt. */
  needs?: Problem["spoils"];
  /** Whether other checks rely on what it explains or spoils, so that it runs even when it is off. */
  isFoundation?: boolean;
  /** Whether `entity` also looks at databases, tables and fields, which are most of an export's files. */
  anyEntity?: boolean;
  file?(file: CheckedFile): Iterable<Problem>;
  entity?(entity: CheckedEntity): Iterable<Problem>;
  /** `note` is for what could not be checked. */
  project?(project: Project, note: (text: string) => void): Iterable<SharedProblem>;
  metadataTree?(tree: MetadataLinks): Iterable<SharedProblem>;
}

export function check<Id extends string>(definition: Check<Id>): Check<Id> {
  return definition;
}
