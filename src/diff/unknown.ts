import { MbtreeError } from "../base/errors.js";
import type { Key } from "../base/keys.js";
import { isTableKey } from "../base/keys.js";
import { didYouMean } from "../base/suggest.js";
import { someOf } from "../base/text.js";
import type { Summary } from "../content/outline.js";
import { unreadWarnings } from "../content/skipped.js";
import { halfChanged } from "../files/apply.js";
import type { Examination } from "../findings/examine.js";
import { toNode } from "../project/naming.js";
import type { Project } from "../project/project.js";
import { readTreePath } from "../warehouse/layout.js";
import type { Tree } from "../warehouse/tree.js";
import { isDropped, isRetyped } from "./attention.js";
import type { Change, Unknown } from "./changes.js";

// What a comparison could not look at. Each of these could hide a change or a break.

export function blindSpots({ kind, source, silentOn = [], unknown = [] }: Tree): string[] {
  const absent = silentOn.filter((part) => part !== "values");
  const links = source.links.filter((link) => !link.includes(".") || readTreePath(link));
  return [
    ...halfChanged(source.folder),
    ...unknown,
    ...(kind === "content" ? unreadWarnings(source) : []),
    ...(kind === "metadata" && links.length > 0
      ? [`Links and submodules in ${source.name} were not followed: ${someOf(links)}.`]
      : []),
    ...(absent.length > 0 ? [`${source.name} has no ${absent.join(" and no ")}, so those were not compared.`] : []),
  ];
}

export function unknownEntity(project: Project, { identity }: Summary, reason: string): Unknown {
  const { model, id, name, noun, file } = toNode(project, identity);
  return { model, id, name, noun, file, reason };
}

/** Warns if the metadata shares no table with the content, because no break could then be found. */
export function unusedMetadata({ project, since }: Examination): Unknown[] {
  const described = [since?.earlier, project].flatMap((state) => state?.around.metadata ?? []);
  const { keys } = project.graph();
  const tables = keys.filter(isTableKey);
  const isPartial = described.some(({ coverage }) => coverage === "some");
  if ((tables.length === 0 && !isPartial) || tables.some((key) => described.some((one) => one.table(key)))) return [];
  const used = [...new Set(keys.map(([database]) => `${database}`))];
  const names = [...new Set(described.flatMap(({ databases }) => [...databases.keys()]))];
  if (names.some((name) => used.includes(name))) {
    return [{ reason: "The content uses none of the tables in the metadata. Is it from other schemas?" }];
  }
  const reason = `The content uses no database named ${someOf(names.map((name) => `"${name}"`))}.`;
  // For a partial source such as dbt, the user types the database's name, so it may be misspelt.
  const hint = isPartial && didYouMean(`${names[0]}`, used);
  if (hint) throw new MbtreeError(reason + hint);
  return [{ reason }];
}

/** The entities that may have broken: those that a rule could not judge, and SQL on a database that lost something. */
export function mayHaveBroken(changes: Change[], { project, since, mayBreak, reading }: Examination): Unknown[] {
  const broken = new Set(changes.flatMap(({ breaks }) => breaks.map(({ file }) => file)));
  const flagged = changes.filter(({ attention }) => attention.length > 0);
  const lost = flagged.filter((change) => isDropped(change) || isRetyped(change)).map(({ id }) => id as Key);
  const databases = new Set([...lost, ...(since?.unwritten().values() ?? [])].map(([database]) => database));
  const isExposed = (summary: Summary): boolean =>
    (project.contents.queries.get(summary)?.native ?? []).some(
      ({ database }) => typeof database !== "string" || databases.has(database),
    );
  const unanalysed = databases.size > 0 ? [...project.graph().unanalysed] : [];
  const entities = [
    ...unanalysed.filter(([summary]) => !summary.archived && isExposed(summary)),
    ...[...mayBreak].filter(([{ path }]) => !broken.has(path)),
  ];
  return [
    ...entities.map(([summary, reason]) => unknownEntity(project, summary, reason)),
    ...reading.unreadable.map((file) => ({ file, reason: `${file} does not parse, so what it uses is not known.` })),
  ];
}
