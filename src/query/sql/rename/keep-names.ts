import type { Splice } from "../../../base/splice.js";
import type { Engine, Identifier } from "../engines.js";
import type { Site, SqlColumn } from "../relation.js";
import { canStandBare, quoted, spell } from "../spell.js";
import type { Trace } from "../trace.js";

const AS = " AS ";

/** The alias that keeps the name which an item has by itself. */
function aliasFor({ head, ownName = "" }: Site, engine: Engine): string | undefined {
  // After a dot, a reserved word needs no quotes.
  const isRefused = !head?.isQuoted && engine.reserved.has(ownName.toLowerCase()) && engine.family !== "postgresql";
  const isAsWritten = head && (engine.reports !== "declared" || head.value === ownName);
  if (isAsWritten && (!isRefused || !engine.quote)) return head.source;
  return canStandBare(ownName, engine.columns, engine) ? ownName : quoted(ownName, engine.quote ?? '"');
}

/** Whether renaming a column that was spelled as the alias is would have given this item. */
function isRenamedFrom(alias: Identifier, { head, ownName }: Site, laterName: string, engine: Engine): boolean {
  if (!head || !ownName || engine.reports === "declared") return false;
  const name = engine.columns === "any" ? head.value.toLowerCase() : ownName;
  return [false, true].some((quotesFreely) =>
    [name, head.value].some(
      (one) => spell(alias, laterName, one, { rule: engine.columns, engine, quotesFreely }) === head.source,
    ),
  );
}

function editsOf(trace: Trace, { name }: SqlColumn, site: Site, later: Site): Splice[] {
  const { engine } = trace.tables;
  const { alias, head } = site;
  if (!site.ownName || !later.ownName || site.ownName === later.ownName) return [];
  // `RETURNING` has no `SELECT` to find its items by.
  const end = site.list.start < 0 && head ? head.start + head.source.length : trace.names.expressionOf(site)?.end;
  if (end === undefined) return [];
  if (!alias) return [{ start: end, end, text: AS + aliasFor(site, engine) }];

  const gap = trace.names.sql.text.slice(end, alias.start);
  if (!/^ AS +$/.test(gap)) return [];
  // The author's own `a AS a` gains a space, by which the way back tells it from an alias that was added.
  if (site.ownName === name) {
    return alias.source === aliasFor(site, engine) ? [{ start: end, end: alias.start, text: `${gap} ` }] : [];
  }
  const isRespelled =
    later.ownName.toLowerCase() === name.toLowerCase() && (engine.columns === "any" || later.ownName === name);
  const isAdded = later.ownName === name && alias.source === aliasFor(later, engine);
  if (!isAdded && !(isRespelled && isRenamedFrom(alias, site, later.ownName, engine))) return [];
  const restored =
    head && !isAdded ? [{ start: head.start, end: head.start + head.source.length, text: alias.source }] : [];
  const shorter = { start: end, end: alias.start, text: gap.slice(0, -1) };
  return [...restored, gap === AS ? { start: end, end: alias.start + alias.source.length, text: "" } : shorter];
}

/** The aliases to add, so that the result keeps its names, and those to drop, which an earlier rename added. */
export function aliasEdits(trace: Trace, renamed: Trace): Splice[] {
  return trace.result.columns.flatMap((column) => {
    const later = column.site && renamed.sites[column.site.id];
    return column.site && later ? editsOf(trace, column, column.site, later) : [];
  });
}
