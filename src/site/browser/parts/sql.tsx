import type { JSX } from "preact";

const KEYWORDS =
  "select|from|where|group|order|by|having|limit|offset|join|left|right|inner|outer|full|cross|on|using|as|and|or|not|in|is|null|case|when|then|else|end|with|union|all|distinct|over|partition|between|like|asc|desc|exists|insert|into|update|delete|set|values";
const KINDS = ["comment", "string", "variable", "keyword", "name"];
/** One group for each kind. This only colours the text: what the SQL means is worked out elsewhere. */
const TOKEN = new RegExp(
  String.raw`(--.*|/\*[^]*?(?:\*/|$))|('[^']*')|(\{\{[^{}]*\}\}|\[\[|\]\])|\b(${KEYWORDS})\b|("[^"\n]*")`,
  "gi",
);

/** SQL with its keywords, strings, comments and variables in colour. It goes inside a `pre`. */
export function Sql({ text }: { text: string }): JSX.Element {
  const parts: (JSX.Element | string)[] = [];
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    const kind = KINDS[match.slice(1).findIndex(Boolean)];
    parts.push(text.slice(end, match.index), <span class={`sql-${kind}`}>{match[0]}</span>);
    end = match.index + match[0].length;
  }
  return <code>{[...parts, text.slice(end)]}</code>;
}
