import type { Path } from "../base/data.js";
import type { Entity } from "../content/entity.js";
import type { Identity } from "../content/identity.js";
import type { Link, Summary } from "../content/outline.js";
import type { Reference } from "../content/references/walk.js";
import type { MetadataLinks } from "../project/metadata-links.js";
import type { Project } from "../project/project.js";
import type { CheckedFile } from "./file.js";
import type { Since } from "./since.js";

export type Severity = "error" | "warning";

/**
 * - `refused`: the import stops, or skips the item.
 * - `broken`: it imports, and then fails, stays empty or shows other numbers.
 * - `exposed`: a secret is in the tree, or a tenant's rows leak.
 * - `advice`: all else.
 */
export type Category = "refused" | "broken" | "exposed" | "advice";

export interface RuleText {
  severity: Severity;
  category: Category;
  summary: string;
  /** Why it matters, and what to do. Both are Markdown, without a full stop at the end. */
  reason: string;
  fix: string;
  /** Whether `validate-schema` applies it. Such a rule looks at one file, and gets no raw numbers in `unlinked`. */
  isShape?: boolean;
  /** Whether it runs only where the user gives it a level. */
  isOffByDefault?: boolean;
}

/** What a rule finds in a file. */
export interface Problem<Id extends string = never> {
  /** By default the first rule of its group, and that rule's category. */
  rule?: Id;
  category?: Category;
  message: string;
  /**
   * What tells it from the entity's other problems under this rule, such as a column's name. It must stay the same
   * while the fault does, so it is never a sentence or a place in a list. By default the path.
   */
  about?: string;
  /** Problems with one cause make one finding. By default, those of one file that are about the same thing. */
  cause?: string;
  /** Where in the document, or else on which line. */
  path?: Path;
  line?: number;
  /** A place that this explains: what later rules find at or below it is left out. */
  explains?: Path;
  /** What can no longer be trusted of the file. Either way, references to its entity are not reported as missing. */
  invalidates?: "shape" | "identity";
}

/** What a rule finds between files. */
export interface ProjectProblem<Id extends string = never> extends Problem<Id> {
  subject: { path: string; name?: string; identity?: Identity };
  /** The reference at fault, in place of a path. */
  link?: Link;
  /** What it fails to find, or finds at fault. */
  target?: Identity;
  /** Where a change may have caused it, likeliest first. A diff tries these before the subject's own change. */
  suspects?: Identity[];
  /** The entities that are equally at fault, of which only the order of files made one the subject. */
  partners?: Summary[];
}

export interface CheckedEntity extends Entity {
  file: CheckedFile;
  /** The references that are no links: the ids of what is inlined in it, and raw numbers. */
  unlinked: Reference[];
}

export interface RuleContext<Kept> {
  /** What the group's `keep` returned for each entity. */
  kept: Map<Summary, Kept>;
  /** The earlier state, if there is one. */
  since?: Since;
  /** Says what could not be checked. */
  note(text: string): void;
  /** Says that an entity may have broken since the earlier state, and why that cannot be told. */
  mayBreak(subject: Summary, reason: string): void;
}

/** One rule, or a few that share their work. It looks at whichever of these it has a function for. */
export interface RuleGroup<Id extends string = string, Kept = unknown> {
  rules: Record<Id, RuleText>;
  /** What it cannot do without. It is not run on a file where that is invalid. */
  needs?: Problem["invalidates"];
  /** Whether other rules rely on what it explains or invalidates, so that it runs even when it is off. */
  isFoundation?: boolean;
  /** Whether `entity` also looks at databases, tables and fields, which are most of an export's files. */
  anyEntity?: boolean;
  file?(file: CheckedFile): Iterable<Problem<NoInfer<Id>>>;
  entity?(entity: CheckedEntity): Iterable<Problem<NoInfer<Id>>>;
  /** What `project` will need of an entity, whose document is let go after it is read. */
  keep?(entity: Entity): Kept | undefined;
  project?(project: Project, context: RuleContext<Kept>): Iterable<ProjectProblem<NoInfer<Id>>>;
  metadataTree?(tree: MetadataLinks): Iterable<ProjectProblem<NoInfer<Id>>>;
}

export function defineRules<Id extends string, Kept = never>(group: RuleGroup<Id, Kept>): RuleGroup<Id, Kept> {
  return group;
}
