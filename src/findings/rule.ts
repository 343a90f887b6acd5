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
  /**
   * What goes wrong in Metabase, and how to fix it. Each stands alone on the rule's page, so write full sentences. Both
   * are Markdown, without links and without the last full stop.
   */
  reason: string;
  fix: string;
  /** Whether `validate-schema` applies it. Such a rule looks at one file, and gets no raw numbers in `unlinked`. */
  isShape?: boolean;
  /** Whether it runs only where the user gives it a level. */
  isOffByDefault?: boolean;
}

/** What a rule finds in a file. */
export interface Problem<Id extends string = never> {
  /** These default to the first rule of the group, and to the rule's category. */
  rule?: Id;
  category?: Category;
  message: string;
  /**
   * Tells this problem from the entity's other problems under the same rule, for example by a column's name. It must
   * not change while the fault lasts, so it is never a sentence or an index in a list. The default is `path`.
   */
  about?: string;
  /**
   * Problems with the same cause become one finding. By default, these are the problems of one file with the same
   * `about`.
   */
  cause?: string;
  /** Where the problem is: a path in the document, or else a line. */
  path?: Path;
  line?: number;
  /** Problems that later rules find at or below this path are left out, because this problem causes them. */
  explains?: Path;
  /**
   * Marks the file's shape or identity as unreliable, so groups that need it skip the file. In both cases, references
   * to the file's entity are not reported as missing.
   */
  invalidates?: "shape" | "identity";
}

/** What a rule finds between files. */
export interface ProjectProblem<Id extends string = never> extends Problem<Id> {
  subject: { path: string; name?: string; identity?: Identity };
  /** The reference at fault, in place of a path. */
  link?: Link;
  /** The entity that the subject refers to, which is missing or at fault. */
  target?: Identity;
  /**
   * The entities whose change may have caused this, likeliest first. A diff tries them before it blames the subject.
   */
  suspects?: Identity[];
  /**
   * All the entities that are equally at fault, such as the members of a cycle. Which of them is `subject` is
   * arbitrary.
   */
  partners?: Summary[];
}

export interface CheckedEntity extends Entity {
  file: CheckedFile;
  /** The references that do not become a `Link`: the ids of inlined parts such as tiles, and numeric ids. */
  unlinked: Reference[];
}

export interface RuleContext<Kept> {
  /** What the group's `keep` returned for each entity. */
  kept: Map<Summary, Kept>;
  /** The earlier state, if there is one. */
  since?: Since;
  /** Says what could not be checked. */
  note(text: string): void;
  /** Reports that an entity may have broken since the earlier state, and why it is not certain. */
  mayBreak(subject: Summary, reason: string): void;
}

export type EntityJudge<Id extends string> = (subject: Summary) => Iterable<ProjectProblem<Id>>;

/** One rule, or a few that share their work. A group defines only the functions that it needs. */
export interface RuleGroup<Id extends string = string, Kept = unknown> {
  rules: Record<Id, RuleText>;
  /** The group skips a file in which an earlier problem has invalidated this. */
  needs?: Problem["invalidates"];
  /** Whether other rules rely on what it explains or invalidates, so that it runs even when it is off. */
  isFoundation?: boolean;
  /** Whether `entity` also looks at databases, tables and fields, which are most of an export's files. */
  anyEntity?: boolean;
  file?(file: CheckedFile): Iterable<Problem<NoInfer<Id>>>;
  entity?(entity: CheckedEntity): Iterable<Problem<NoInfer<Id>>>;
  /** Picks what `project` or `eachEntity` will need from an entity, since documents are not kept in memory. */
  keep?(entity: Entity): Kept | undefined;
  project?(project: Project, context: RuleContext<Kept>): Iterable<ProjectProblem<NoInfer<Id>>>;
  /**
   * Use this in place of `project` for a rule that works out the columns of every card. It returns a function that
   * finds the problems of one entity. All such groups take each entity in turn, so they share that work.
   */
  eachEntity?(project: Project, context: RuleContext<Kept>): EntityJudge<NoInfer<Id>> | undefined;
  metadataTree?(tree: MetadataLinks): Iterable<ProjectProblem<NoInfer<Id>>>;
}

export function defineRules<Id extends string, Kept = never>(group: RuleGroup<Id, Kept>): RuleGroup<Id, Kept> {
  return group;
}
