// Whether the server's template parser gets through a query. It tolerates anything inside apostrophes.

const TOKENS = /\[\[|\]\]|\{\{(?!\{)|\}\}|'|--|\/\*/g;

interface Open {
  token: string;
  /** Where the text after it starts. */
  from: number;
  inString: boolean;
  hasTag: boolean;
}

function whyUnfinished({ token, from, hasTag }: Open, sql: string, end: number | undefined): string | undefined {
  if (end === undefined) return `a ${token} is never closed`;
  if (token === "[[") return hasTag ? undefined : "a [[ ]] holds no {{tag}}";
  const name = sql.slice(from, end).trim();
  return name === "" || name.includes("{{") ? "a {{ }} holds no name" : undefined;
}

export function templateFault(sql: string, hasComments: boolean): string | undefined {
  const pattern = new RegExp(TOKENS);
  const open: Open[] = [];
  let inString = false;
  for (;;) {
    const match = pattern.exec(sql);
    const token = match?.[0];
    const top = open.at(-1);
    if (!token && !top) return undefined;
    if (token === "[[" || token === "{{") {
      open.push({ token, from: pattern.lastIndex, inString, hasTag: false });
    } else if (token === "'") {
      inString = !inString;
    } else if (top && (!token || token === (top.token === "[[" ? "]]" : "}}"))) {
      const fault = whyUnfinished(top, sql, match?.index);
      // A fault inside a string makes plain text of the bracket that opened there.
      const closed = fault ? open.findLastIndex((clause) => clause.inString) : open.length - 1;
      if (closed < 0) return fault;
      const [clause] = open.splice(closed) as [Open];
      if (fault) pattern.lastIndex = clause.from;
      inString = clause.inString;
      const outer = open.at(-1);
      if (outer && !fault && clause.token === "{{") outer.hasTag = true;
    } else if (hasComments && !top && !inString && (token === "--" || token === "/*")) {
      const end = sql.indexOf(token === "--" ? "\n" : "*/", pattern.lastIndex);
      pattern.lastIndex = end < 0 ? sql.length : end;
    }
  }
}
