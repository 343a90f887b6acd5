import type { Id } from "../content/references/walk.js";
import type { Broken, Named } from "../findings/breaks.js";

/**
 * How much a difference matters to a reviewer. `looks` are colours, sizes and positions. `upgrade` is what Metabase
 * adds or stores in another way by itself.
 */
export type Weight = "meaning" | "wording" | "looks" | "upgrade";

/** One difference inside an entity. */
export interface Detail {
  /** List items stand by their id or name: `dashcards[<entity id>].size_x`. */
  path: string;
  /** Null where there is nothing. A secret is replaced by a fixed text. */
  before: unknown;
  after: unknown;
  /** The same in the user's words, on one line. The parts of one thing, such as a click, share a text. */
  text: string;
  weight: Weight;
  /** For SQL, Python and other long text: the changed lines and those around, each after `+`, `-` or a space. */
  lines?: string[];
}

export interface Predecessor {
  id: Id;
  /** For an entity that was made again: how the new one differs from it. */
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
  /** Of an addition that is probably a removed thing again: under a new id, or with a new name in the warehouse. */
  replaces?: Predecessor;
  /** Why this deserves a second look, if it does. */
  attention: string[];
  /** The entities that have a new refused or broken finding because of it, and all that is built on them. */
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
  /** Each of these could break or hide a change, and was not analysed. */
  unknown: Unknown[];
}
