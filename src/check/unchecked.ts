import { ensure } from "../base/data.js";
import { someOf } from "../base/text.js";
import { isBuiltIn } from "../content/built-in.js";
import { keysOf } from "../content/identity.js";
import { describe, type Summary } from "../content/outline.js";
import type { Unknown } from "../diff/changes.js";
import type { Examination } from "../findings/examine.js";

/**
 * The parts of a change that no rule could check: new names in a database without metadata, and SQL that does not
 * parse.
 */
export function uncheckedEdits({ project, since }: Examination): Unknown[] {
  const { contents, outline, known, columns } = project;
  const unknown: Unknown[] = [];
  const byDatabase = new Map<string, Set<Summary>>();
  const edited = outline.summaries.filter(
    (summary) => summary.model.identifiedBy !== "key" && since?.isEdited(summary),
  );
  for (const summary of edited.filter(({ archived }) => !archived)) {
    const former = since?.earlier.outline.get(summary.identity);
    const oldTargets = new Set(former?.links.map(({ target }) => target));
    const oldSql = (former && since?.earlier.contents.queries.get(former)?.native.map(({ sql }) => sql)) ?? [];
    const added = summary.links.filter(({ role, target }) => role === "use" && !oldTargets.has(target));
    const keys = keysOf(added.map(({ target }) => target)).filter((key) => key.length > 1 && !known().canTell(key));
    const databases = keys.map(([database]) => `${database}`);
    for (const query of contents.queries.get(summary)?.native.filter(({ sql }) => !oldSql.includes(sql)) ?? []) {
      const { problem, uses } = columns().analysis(query);
      if (problem) {
        unknown.push({
          file: summary.path,
          reason: `The SQL of the ${describe(summary)} was not analysed: ${problem}.`,
        });
      } else if (uses.some((use) => use.keys.some((key) => !known().canTell(key)))) {
        databases.push(`${query.database}`);
      }
    }
    for (const name of databases) if (!isBuiltIn([name])) ensure(byDatabase, name, () => new Set()).add(summary);
  }
  for (const [name, users] of byDatabase) {
    const reason = `No metadata lists the tables and fields of ${name} that the change uses in ${someOf([...users].map(describe))}.`;
    unknown.push({ reason: `${reason} Give a source that does with --metadata.` });
  }
  return unknown;
}
