import { dotted, ensure, type Key } from "../base/data.js";
import { count } from "../base/text.js";
import { idOf } from "../content/identity.js";
import { describe, type Link, type Outline, type Summary } from "../content/outline.js";
import type { KnownData } from "../project/known.js";
import type { Findings } from "./findings.js";

// Content that imports, but whose query cannot run.

/** A query runs on one database, which is also that of its tables and of the cards and segments in it. */
export function checkOneDatabase(findings: Findings, outline: Outline, data: KnownData): void {
  const names = new Map<Link, string>();
  const databaseOf = (link: Link): string => ensure(names, link, () => `${idOf(link.target)[0]}`);
  const ownDatabase = (summary: Summary | undefined): string | undefined => {
    const link = summary?.links.find(({ model, inQuery }) => model === "Database" && inQuery);
    return link && databaseOf(link);
  };
  for (const summary of outline.summaries) {
    const own = summary.archived ? undefined : ownDatabase(summary);
    for (const link of own === undefined ? [] : summary.links) {
      if (!link.inQuery) continue;
      const source = link.model === "Table" ? undefined : outline.get(link.target);
      const other = link.model === "Table" ? databaseOf(link) : ownDatabase(source);
      if (other === undefined || other === own) continue;
      // A database that is not there has a finding of its own.
      if ([own, other].some((name) => data.missing([`${name}`], false))) continue;
      const what = source ? describe(source) : `table ${dotted((idOf(link.target) as Key).slice(1))}`;
      const message = `The query runs on ${own}, but the ${what} that it uses is on ${other}. Put both on one database.`;
      findings.add(summary, { rule: "mixed-databases", path: findings.pathOf(summary, link), message });
      break;
    }
  }
}

/** `inactive` has the identities of the tables and fields that the warehouse has lost. */
export function checkInactive(findings: Findings, outline: Outline, inactive: Set<string>): void {
  const users = new Map<Link, Summary[]>();
  for (const summary of inactive.size > 0 ? outline.summaries : []) {
    const lost = summary.archived ? [] : summary.links.filter(({ target, inQuery }) => inQuery && inactive.has(target));
    const tables = lost.filter(({ model }) => model === "Table");
    for (const link of tables.length > 0 ? tables : lost) ensure(users, link, () => []).push(summary);
  }
  for (const [link, [first, ...others]] of users as Map<Link, [Summary, ...Summary[]]>) {
    const { noun, name } = outline.get(link.target) as Summary;
    const also = others.length > 0 ? ` The same goes for ${count(others.length, "other file")}.` : "";
    const message = `The ${noun} ${name} is inactive: the warehouse no longer has it. Choose another.${also}`;
    findings.add(
      first,
      { rule: "deleted-reference", path: findings.pathOf(first, link), message },
      others.map(({ path }) => path),
    );
  }
}
