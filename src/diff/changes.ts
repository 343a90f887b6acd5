import type { Id } from "../content/references/walk.js";
import type { Broken, Named } from "../findings/breaks.js";

/**
 * How much a difference matters to a reviewer. `looks` are colours, sizes and positions. `upgrade` is what Metabase
 * adds or stores in another way by itself.
 */
export type Weight = "meaning" | "wording" | "looks" | "upgrade";

/** One difference inside an entity. */
export interface Detail {
  /** List items are identified by their id or name: `dashcards[<entity id>].size_x`. */
  path: string;
  /** Null where there is nothing. A secret is replaced by a fixed text. */
  before: unknown;
  after: unknown;
  /** The difference in plain words, on one line. The details of one thing, such as a click, have the same text. */
  text: string;
  weight: Weight;
  /** For SQL, Python and other long text: the changed lines and those around, each after `+`, `-` or a space. */
  lines?: string[];
}

export interface Predecessor {
  id: Id;
  /** For an entity that was recreated: how the new version differs from the old. */
  details?: Detail[];
  /** For a renamed table or column: the command that points its users at the new name. */
  repair?: string;
}

export interface Change extends Named {
  /** A rename, a move and archiving are `changed`. */
  kind: "added" | "removed" | "changed";
  /** The names of the collections around it, outermost first. */
  collection: string[];
  file: string;
  details: Detail[];
  /** What an added or removed thing is, in a few lines. */
  summary?: string[];
  /** Set if this addition probably replaces a removed item: a recreated entity, or a renamed table or column. */
  replaces?: Predecessor;
  /** Why this deserves a second look, if it does. */
  attention: string[];
  /** The entities to which this change gives a `refused` or `broken` finding, and everything that is built on them. */
  breaks: Broken[];
}

export interface Unknown extends Partial<Named> {
  file?: string;
  reason: string;
}

export interface DiffResult {
  /** The folder that the files of `breaks` are relative to, if the content is on disk. */
  root?: string;
  changes: Change[];
  /** What could not be compared or analysed. */
  notes: string[];
  /** What was not analysed, and so could hide a change or a break. */
  unknown: Unknown[];
}
