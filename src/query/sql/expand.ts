import { asText, type Data, isKey, type Key } from "../../base/data.js";
import { countWhile } from "../../base/sorted.js";
import { findTag, type Snippet, snippetNameOf, templateTokens } from "./template.js";

/** A stretch of the expanded SQL that was copied from the query, or from the snippet with this id. */
interface Piece {
  start: number;
  end: number;
  sourceStart: number;
  snippet: string | undefined;
}

export interface Origin {
  snippet: string | undefined;
  start: number;
  end: number;
}

export class UnreadableSql extends Error {}

const MAX_SNIPPET_DEPTH = 20;
/** Snippets that each include the next one twice double with every level, even if they are empty. */
const MAX_INCLUSIONS = 10_000;
const MAX_EXPANDED_LENGTH = 4 << 20;

/** Something of the right kind to stand where the server puts a value. */
const STAND_INS = new Map<unknown, string>([
  ["number", "1"],
  ["boolean", "(1 = 1)"],
  ["dimension", "(1 = 1)"],
  ["temporal-unit", "1"],
]);

/** A native query as plain SQL that a parser accepts, with a way back to where each part came from. */
export class Expansion {
  text = "";
  /** The cards and tables that tags stand for, by the made-up table name that takes their place. */
  readonly relations = new Map<string, string | Key | undefined>();
  readonly snippets = new Set<Snippet>();
  private readonly pieces: Piece[] = [];
  private inclusions = 0;

  constructor(
    sql: string,
    tags: Map<string, Data>,
    private readonly known: readonly Snippet[],
    private readonly withOptional: boolean,
  ) {
    this.expand(sql, tags, []);
  }

  /** Where a stretch of the expanded text stands in the query or in a snippet. */
  origin(start: number, end: number): Origin | undefined {
    const piece = this.pieces[countWhile(this.pieces, (earlier) => earlier.end < end)];
    if (!piece || piece.start > start) return undefined;
    const shift = piece.sourceStart - piece.start;
    return { snippet: piece.snippet, start: start + shift, end: end + shift };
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
    let depth = 0;
    const copyUpTo = (end: number): void => {
      if (depth > 0 && !this.withOptional) return;
      this.pieces.push({
        start: this.text.length,
        end: this.text.length + end - copied,
        sourceStart: copied,
        snippet: within.at(-1)?.id,
      });
      this.text += sql.slice(copied, end);
    };
    for (const { kind, name, start, end, inString } of templateTokens(sql)) {
      copyUpTo(start);
      copied = end;
      if (kind !== "tag") {
        depth += kind === "open" ? 1 : -1;
      } else if (depth === 0 || this.withOptional) {
        this.substitute(name, inString, tags, within);
      }
    }
    copyUpTo(sql.length);
  }

  private substitute(name: string, inString: boolean, tags: Map<string, Data>, within: Snippet[]): void {
    const tag = findTag(tags, name) ?? {};
    const snippetName = snippetNameOf(name);
    if (snippetName !== undefined) {
      const snippet =
        this.known.find(({ id }) => id === tag["snippet-id"]) ?? this.known.find((known) => known.name === snippetName);
      if (!snippet) throw new UnreadableSql(`its snippet "${snippetName}" is not in the source`);
      this.include(snippet, tags, within);
    } else if (inString) {
      this.text += "x";
    } else if (name.startsWith("#") || tag.type === "card" || tag.type === "table") {
      const table = `mbtree_tag_${this.relations.size}`;
      this.relations.set(table, isKey(tag["table-id"]) ? tag["table-id"] : asText(tag["card-id"]));
      this.text += tag.type === "table" ? table : `(SELECT * FROM ${table})`;
    } else {
      this.text += STAND_INS.get(tag.type) ?? "'x'";
    }
  }
}
