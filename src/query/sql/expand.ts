import { asList, asText, type Data } from "../../base/data.js";
import { type FieldKey, isKey, type Key } from "../../base/keys.js";
import { countWhile } from "../../base/sorted.js";
import { applySplices, type Splice } from "../../base/splice.js";
import type { Engine, Origin } from "./engines.js";
import { quoted } from "./spell.js";
import { findTag, type Snippet, type Snippets, snippetNameOf, templateTokens } from "./template.js";

/** A stretch of the expanded SQL that was copied from the query, or from the snippet with this id. */
interface Piece {
  start: number;
  end: number;
  sourceStart: number;
  snippet: string | undefined;
  tag?: string;
}

/** A field filter or a time grouping: a tag in whose place the server writes a column. */
export interface FieldTag {
  name: string;
  field: FieldKey | undefined;
  alias: string | undefined;
  /** Whether the server writes a whole condition on the column, as it does for a field filter. */
  isCondition: boolean;
}

/** A tag in whose place the server puts a value. */
export interface Variable {
  name: string;
  type: unknown;
  inString: boolean;
}

/** What every name that stands in for a tag starts with. */
export const MADE_UP = "mbtree_";

export class UnreadableSql extends Error {}

const MAX_SNIPPET_DEPTH = 20;
/** Snippets that each include the next one twice double with every level, even if they are empty. */
const MAX_INCLUSIONS = 10_000;
const MAX_EXPANDED_LENGTH = 4 << 20;

/** Something of the right kind to stand where the server puts a value. */
const STAND_INS = new Map<unknown, string>([
  ["number", "1"],
  ["boolean", "(1 = 1)"],
]);

function alwaysHasValue(name: string, { required, default: value }: Data = {}): boolean {
  return required === true || (value ?? "") !== "" || name.startsWith("#") || snippetNameOf(name) !== undefined;
}

/** A native query as plain SQL that a parser accepts, with a way back to where each part came from. */
export class Expansion {
  text = "";
  /** The cards and tables that tags stand for, by the made-up table name that takes their place. */
  readonly relations = new Map<string, string | Key | undefined>();
  /** The field filters and time groupings, by the made-up function name that replaces each. */
  readonly fieldTags = new Map<string, FieldTag>();
  /** The variables, by the offset of the placeholder value that replaces each. */
  readonly variables = new Map<number, Variable>();
  readonly snippets = new Set<Snippet>();
  /** The optional clauses, in order. `hasValues` is set if all the clause's tags are required or have defaults. */
  readonly clauses: { hasValues: boolean }[] = [];
  private readonly pieces: Piece[] = [];
  private inclusions = 0;

  constructor(
    sql: string,
    tags: Map<string, Data>,
    private readonly known: Snippets,
    /** Whether to keep the optional clause with this number. */
    private readonly keeps: (clause: number) => boolean,
    private readonly engine: Engine,
  ) {
    this.expand(sql, tags, []);
  }

  /** Where a stretch of the expanded text stands in the query or in a snippet. */
  origin(start: number, end: number): Origin | undefined {
    const piece = this.pieces[countWhile(this.pieces, (earlier) => earlier.end < end)];
    if (!piece || piece.start > start) return undefined;
    const shift = piece.sourceStart - piece.start;
    return { snippet: piece.snippet, tag: piece.tag, start: start + shift, end: end + shift };
  }

  /**
   * Like `origin`, for one offset. An offset in a tag's replacement, or at the end, maps to the end of the text before
   * it.
   */
  originNear(offset: number): Origin | undefined {
    const piece = this.pieces.findLast(({ start, end, tag }) => start <= offset && start < end && !tag);
    const start = piece && piece.sourceStart + Math.min(offset, piece.end) - piece.start;
    return start === undefined ? undefined : { snippet: piece?.snippet, start, end: start };
  }

  /** The expanded text as it would be after these edits to its parts, each as often as its part is included. */
  edited(edits: (Origin & Splice)[]): string {
    const splices = edits.flatMap((edit) =>
      this.pieces.flatMap(({ start, end, sourceStart, snippet, tag }) => {
        const shift = start - sourceStart;
        const isWithin = edit.start >= sourceStart && edit.end > sourceStart && edit.end + shift <= end;
        if (!isWithin || snippet !== edit.snippet || tag !== edit.tag) return [];
        return [{ start: edit.start + shift, end: edit.end + shift, text: edit.text }];
      }),
    );
    return applySplices(this.text, splices);
  }

  private include(snippet: Snippet, tags: Map<string, Data>, within: Snippet[]): void {
    if (within.includes(snippet)) throw new UnreadableSql("its snippets include each other without end");
    if (within.length >= MAX_SNIPPET_DEPTH) throw new UnreadableSql("its snippets are nested too deeply");
    this.inclusions++;
    if (this.inclusions > MAX_INCLUSIONS || this.text.length > MAX_EXPANDED_LENGTH) {
      throw new UnreadableSql("its snippets expand to too much text");
    }
    this.snippets.add(snippet);
    this.expand(snippet.content, new Map([...snippet.tags, ...tags]), [...within, snippet]);
  }

  private expand(sql: string, tags: Map<string, Data>, within: Snippet[]): void {
    let copied = 0;
    const open: number[] = [];
    const isKept = (): boolean => open.every(this.keeps);
    const copyUpTo = (end: number): void => {
      if (!isKept()) return;
      this.pieces.push({
        start: this.text.length,
        end: this.text.length + end - copied,
        sourceStart: copied,
        snippet: within.at(-1)?.id,
      });
      this.text += sql.slice(copied, end);
    };
    for (const { kind, name, start, end, inString } of templateTokens(sql, this.engine)) {
      copyUpTo(start);
      copied = end;
      if (kind === "open") {
        open.push(this.clauses.push({ hasValues: true }) - 1);
      } else if (kind === "close") {
        open.pop();
      } else {
        const clause = this.clauses[open.at(-1) ?? -1];
        if (clause && !alwaysHasValue(name, findTag(tags, name))) clause.hasValues = false;
        if (isKept()) this.substitute(name, inString, tags, within);
      }
    }
    copyUpTo(sql.length);
  }

  private substitute(name: string, inString: boolean, tags: Map<string, Data>, within: Snippet[]): void {
    const tag = findTag(tags, name) ?? {};
    const snippetName = snippetNameOf(name);
    if (snippetName !== undefined) {
      const snippet = this.known.byId.get(tag["snippet-id"]) ?? this.known.byName.get(snippetName);
      if (!snippet) throw new UnreadableSql(`its snippet "${snippetName}" is not in the source`);
      this.include(snippet, tags, within);
    } else if (inString) {
      this.variables.set(this.text.length, { name, type: tag.type, inString });
      this.text += "x";
    } else if (name.startsWith("#") || tag.type === "card" || tag.type === "table") {
      const table = `${MADE_UP}tag_${this.relations.size}`;
      const alias = asText(tag.alias)?.trim();
      this.relations.set(table, isKey(tag["table-id"]) ? tag["table-id"] : asText(tag["card-id"]));
      this.text += tag.type === "table" ? table : `(SELECT * FROM ${table})`;
      if (tag.type === "table" && alias) this.text += ` ${quoted(alias, this.engine.quote ?? '"')}`;
    } else if (tag.type === "dimension" || tag.type === "temporal-unit") {
      this.fieldTag(name, tag);
    } else {
      this.variables.set(this.text.length, { name, type: tag.type, inString });
      this.text += STAND_INS.get(tag.type) ?? "'x'";
    }
  }

  /** The server writes an alias into the SQL as it is, so it is read, and renamed, as a part of the SQL. */
  private fieldTag(name: string, tag: Data): void {
    const alias = asText(tag.alias)?.trim() ? asText(tag.alias) : undefined;
    const standIn = `${MADE_UP}field_${this.fieldTags.size}`;
    const field = asList(tag.dimension).find(isKey) as FieldKey | undefined;
    this.fieldTags.set(standIn, { name, field, alias, isCondition: tag.type === "dimension" });
    this.text += ` ${standIn}(`;
    if (alias) {
      const start = this.text.length;
      this.pieces.push({ start, end: start + alias.length, sourceStart: 0, snippet: undefined, tag: name });
    }
    this.text += `${alias ?? ""})`;
  }
}
