import { asText, type Data, ensure } from "../../base/data.js";
import { applySplices } from "../../base/splice.js";
import type { Entity } from "../../content/entity.js";
import { tagsByName } from "../mbql/read.js";
import { type Engine, UNKNOWN } from "./engines.js";
import { IN_STRING, skeletonOf } from "./skeleton.js";

export interface TemplateToken {
  kind: "tag" | "open" | "close";
  /** For a tag, the text between its braces. */
  name: string;
  start: number;
  end: number;
  inString: boolean;
}

const TOKENS = /\{\{\s*(snippet:[^{}]*?|#?[^\s{}'"]+)\s*\}\}|\[\[|\]\]|'|--|\/\*/gi;

/** The server knows no other quotes than apostrophes, and no line comments inside an optional clause. */
function serverTokens(sql: string): TemplateToken[] {
  const tokens: TemplateToken[] = [];
  const pattern = new RegExp(TOKENS);
  let inString = false;
  // For each open clause, `inString` at its start, to which the server returns at its end.
  const clauses: boolean[] = [];
  for (let match = pattern.exec(sql); match; match = pattern.exec(sql)) {
    const [text, name = ""] = match;
    const place = { name, start: match.index, end: pattern.lastIndex, inString };
    if (name) {
      tokens.push({ kind: "tag", ...place });
    } else if (text === "'") {
      inString = !inString;
    } else if (text === "[[") {
      // Brackets with no tag inside are SQL, such as a nested array, and not an optional clause.
      if (!/^(?:(?!\]\])[\s\S])*\{\{/.test(sql.slice(place.end))) continue;
      clauses.push(inString);
      tokens.push({ kind: "open", ...place });
    } else if (text === "]]") {
      if (clauses.length > 0) tokens.push({ kind: "close", ...place });
      inString = clauses.pop() ?? inString;
    } else if (!inString && !(text === "--" && clauses.length > 0)) {
      const end = sql.indexOf(text === "--" ? "\n" : "*/", pattern.lastIndex);
      pattern.lastIndex = end < 0 ? sql.length : end;
    }
  }
  return tokens;
}

/**
 * The `{{tags}}` and `[[optional clauses]]` that the server finds. `inString` follows the engine's rules for strings.
 */
export function templateTokens(sql: string, engine: Engine = UNKNOWN): TemplateToken[] {
  const tokens = serverTokens(sql);
  if (tokens.length === 0 || !sql.includes("'")) return tokens;
  const blanks = tokens.map(({ start, end }) => ({ start, end, text: " ".repeat(end - start) }));
  const skeleton = skeletonOf(applySplices(sql, blanks), engine);
  return tokens.map((token) => ({ ...token, inString: skeleton[token.start] === IN_STRING }));
}

export function snippetNameOf(tagName: string): string | undefined {
  return /^snippet:\s*(.*)$/is.exec(tagName)?.[1]?.trim();
}

/** The spelling of a snippet tag's spaces and of a card tag's slug does not matter. */
function essence(name: string): string {
  const snippet = snippetNameOf(name);
  return snippet === undefined ? (/^#\d+/.exec(name)?.[0] ?? name) : `snippet:${snippet}`;
}

export function findTag(tags: Map<string, Data>, name: string): Data | undefined {
  return (
    tags.get(name) ?? [...tags].find(([key, tag]) => [key, String(tag.name)].map(essence).includes(essence(name)))?.[1]
  );
}

export interface Snippet {
  id: string;
  name: string;
  content: string;
  tags: Map<string, Data>;
}

export function toSnippet({ model, id, name, data }: Entity): Snippet[] {
  const content = asText(data.content);
  return model.name === "NativeQuerySnippet" && content !== undefined
    ? [{ id: `${id}`, name, content, tags: tagsByName(data.template_tags) }]
    : [];
}

/** The snippets of a tree. Of two with one id or name, the first counts. */
export class Snippets {
  readonly all: Snippet[] = [];
  readonly byId = new Map<unknown, Snippet>();
  readonly byName = new Map<string, Snippet>();

  constructor(snippets: Snippet[] = []) {
    for (const snippet of snippets) this.add(snippet);
  }

  add(snippet: Snippet): void {
    this.all.push(snippet);
    ensure(this.byId, snippet.id, () => snippet);
    ensure(this.byName, snippet.name, () => snippet);
  }
}
