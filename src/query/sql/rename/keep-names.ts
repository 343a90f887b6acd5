import type { Splice } from "../../../base/splice.js";
import type { Engine, Identifier } from "../engines.js";
import type { Site, SqlColumn } from "../relation.js";
import { canStandBare, quoted, spell } from "../spell.js";
import type { Trace } from "../trace.js";

const AS = " AS ";

/** The alias that preserves the default name of a select item. */
function aliasFor({ head, defaultName = "" }: Site, engine: Engine): string | undefined {
  // After a dot, a reserved word needs no quotes.
  const isRefused = !head?.isQuoted && engine.reserved.has(defaultName.toLowerCase()) && engine.family !== "postgresql";
  const isAsWritten = head && (engine.reports !== "declared" || head.value === defaultName);
  if (isAsWritten && (!isRefused || !engine.quote)) return head.source;
  return canStandBare(defaultName, engine.columns, engine) ? defaultName : quoted(defaultName, engine.quote ?? '"');
}

/** Whether an earlier rename could have produced this item from a column that was spelled like the alias. */
function isRenamedFrom(alias: Identifier, { head, defaultName }: Site, laterName: string, engine: Engine): boolean {
  if (!head || !defaultName || engine.reports === "declared") return false;
  const name = engine.columns === "any" ? head.value.toLowerCase() : defaultName;
  return [false, true].some((quotesFreely) =>
    [name, head.value].some(
      (one) => spell(alias, laterName, one, { rule: engine.columns, engine, quotesFreely }) === head.source,
    ),
  );
}

function editsOf(trace: Trace, { name }: SqlColumn, site: Site, later: Site): Splice[] {
  const { engine } = trace.tables;
  const { alias, head } = site;
  if (!site.defaultName || !later.defaultName || site.defaultName === later.defaultName) return [];
  // `RETURNING` has no `SELECT` to find its items by.
  const end = site.list.start < 0 && head ? head.start + head.source.length : trace.names.expressionOf(site)?.end;
  if (end === undefined) return [];
  if (!alias) return [{ start: end, end, text: AS + aliasFor(site, engine) }];

  const gap = trace.names.sql.text.slice(end, alias.start);
  if (!/^ AS +$/.test(gap)) return [];
  // If the author wrote `a AS a`, a space is added, so that the reverse rename does not remove it as an added alias.
  if (site.defaultName === name) {
    return alias.source === aliasFor(site, engine) ? [{ start: end, end: alias.start, text: `${gap} ` }] : [];
  }
  const isRespelled =
    later.defaultName.toLowerCase() === name.toLowerCase() && (engine.columns === "any" || later.defaultName === name);
  const isAdded = later.defaultName === name && alias.source === aliasFor(later, engine);
  if (!isAdded && !(isRespelled && isRenamedFrom(alias, site, later.defaultName, engine))) return [];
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
