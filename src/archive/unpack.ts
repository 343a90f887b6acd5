import { existsSync, statSync } from "node:fs";
import { posix } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { redact } from "../base/redact.js";
import { count, someOf } from "../base/text.js";
import { formatFile } from "../content/canonical.js";
import { describe, filesOf, Outline, type Summary } from "../content/outline.js";
import {
  logOf,
  outsideExportedCollections,
  PART_MARKER,
  pruneScope,
  requireCleanLog,
  requireContent,
  selectionOfArchive,
} from "../content/prune-scope.js";
import type { Selection } from "../content/selection.js";
import { logErrors, logWarnings } from "../content/server-log.js";
import { applySelection, mayLeakSecrets, survey } from "../content/survey.js";
import {
  holdsEntities,
  isEntityFile,
  isInKnownFolder,
  LOG_FILE,
  nestedRoots,
  openContent,
  SETTINGS_FILE,
} from "../content/tree.js";
import { type ApplyOptions, changeFolder, type FileChange, type Plan, type Writer } from "../files/apply.js";
import { below, folderSource, type Source } from "../files/source.js";
import { makeRoom } from "./make-room.js";

export interface UpdateOptions extends Omit<Selection, "only" | "archived" | "publicLinks">, ApplyOptions {
  /** Remove the entities that the archive does not hold, within the selection. */
  prune?: boolean;
  /** Write the files as `fmt` would leave them. */
  fmt?: boolean;
}

export interface UnpackOptions extends UpdateOptions {
  archive: string;
  folder: string;
}

export interface UnpackResult {
  files: number;
  changes: FileChange[];
  /** The files of entities that the archive does not hold. With `prune` they are among the changes. */
  stale: string[];
  warnings: string[];
}

function isHidden(path: string): boolean {
  return path.startsWith(".") || posix.basename(path).startsWith(".") || /\/\.git\//i.test(path);
}

/** Returns the part of the folder that the source covers, and so may prune. Undefined if nothing may be pruned. */
type Coverage = (
  existing: Outline,
  incoming: Outline,
) => (Selection & { isPrunable?(summary: Summary): boolean }) | undefined;

/** Merges an arriving file with the folder's file for the same entity. Undefined means to write the arriving file. */
type Combine = (summary: Summary, arriving: Buffer, former: Buffer) => string | undefined;

async function update(
  folder: string,
  source: Source,
  options: UpdateOptions,
  coverage: Coverage,
  writer: Writer,
  combine?: Combine,
): Promise<UnpackResult> {
  const visible = { ...source, paths: source.paths.filter((path) => !isHidden(path) && path !== LOG_FILE) };
  const found = await survey(visible, options, (path) => path.endsWith(".yaml"));
  const warnings = Array.from(found.broken.values(), (error) => {
    if (error.kind === "limit") throw error;
    return `${error.message}. It is unpacked as it is.`;
  });
  const { tree, outline, ...selected } = applySelection(visible, found, options);
  const understood = new Set([SETTINGS_FILE, ...found.broken.keys(), ...outline.summaries.flatMap(filesOf)]);
  const sideFiles = new Set(outline.summaries.flatMap((summary) => summary.sideFiles ?? []));
  const others = visible.paths.filter((path) => !understood.has(path));
  const foreign = others.filter((path) => !isInKnownFolder(path) || mayLeakSecrets(source, path, options));
  if (foreign.length > 0) {
    warnings.push(`Left out ${count(foreign.length, "file")} that no export has: ${someOf(foreign)}.`);
  }
  const paths = [...tree.paths, ...others.filter((path) => !foreign.includes(path))].sort();
  if (paths.length === 0) {
    throw new MbtreeError(`Nothing to unpack: ${source.name} has no file that these options select.`);
  }

  const existing = existsSync(folder) && statSync(folder).isDirectory() ? folderSource(folder) : undefined;
  const nested =
    existing && !existing.paths.some(isEntityFile)
      ? nestedRoots(existing).filter((root) => holdsEntities(below(existing, root)))
      : [];
  if (nested.length > 0) {
    warnings.push(`This starts a second tree beside ${someOf(nested)}. To update that one, name it as the folder.`);
  }
  const chosen = new Set(tree.paths);
  const before =
    existing &&
    (await survey(existing, options, (path) => isEntityFile(path) || (chosen.has(path) && !sideFiles.has(path))));
  const old = before?.outline ?? new Outline();
  const arriving = new Set(outline.summaries.filter(({ path }) => chosen.has(path)).map(({ identity }) => identity));
  const log = logOf(source);
  const covered = coverage(old, outline);
  const scope = covered ? [...pruneScope(old, outline, log, covered)].filter(covered.isPrunable ?? Boolean) : [];
  const stale = new Set([...scope].filter(({ identity, path }) => !outline.get(identity) && !found.broken.has(path)));
  if (options.prune && logWarnings(log).losses > 0) {
    warnings.push("Nothing was pruned, because the server left entities out of this export.");
  }
  const gone = old.summaries.filter(
    (summary) => arriving.has(summary.identity) || (options.prune && stale.has(summary)),
  );
  // A file that does not parse, as after a bad merge, is what an update is expected to repair.
  const replaceable = new Set([
    SETTINGS_FILE,
    ...others,
    ...sideFiles,
    ...found.broken.keys(),
    ...(before?.broken.keys() ?? []),
  ]);
  const formerPaths = new Map(outline.summaries.map(({ path, identity }) => [path, old.get(identity)?.path]));

  const there = new Set(existing?.paths);

  const arrivals = new Map(combine && outline.summaries.map((summary) => [summary.path, summary]));
  const read = (path: string): Buffer => {
    const bytes = tree.read(path);
    const summary = arrivals.get(path);
    const former = formerPaths.get(path);
    const combined = summary && former && existing && combine?.(summary, bytes, existing.read(former));
    return combined ? Buffer.from(combined) : bytes;
  };
  const final = { ...tree, read };

  function* plan(): Plan {
    for (const path of paths) {
      const isFormatted = options.fmt && chosen.has(path) && !found.broken.has(path) && !sideFiles.has(path);
      yield {
        path,
        from: formerPaths.get(path),
        content: isFormatted ? formatFile(final, path, warnings) : (chosen.has(path) ? final : source).read(path),
      };
    }
    if (existing) {
      yield* makeRoom(
        existing,
        paths,
        gone.flatMap(filesOf).filter((path) => there.has(path)),
        replaceable,
        warnings,
      );
    }
  }
  const changes = await writer.stage(plan());
  return {
    files: paths.length,
    changes,
    stale: [...stale].flatMap(filesOf).filter((path) => there.has(path)),
    warnings: [...warnings, ...selected.warnings],
  };
}

export function updateFolder(
  folder: string,
  source: Source,
  options: UpdateOptions,
  coverage: Coverage,
  combine?: Combine,
): Promise<UnpackResult> {
  return changeFolder(folder, options, (writer) => update(folder, source, options, coverage, writer, combine));
}

/** Unpacks an export into a folder, or brings a folder that holds an earlier one up to date. */
export async function unpack(options: UnpackOptions): Promise<UnpackResult> {
  const source = await openContent(options.archive, options);
  const log = redact(logOf(source), []);
  const { warnings } = logWarnings(log);
  if (options.prune) {
    requireCleanLog(log);
    requireContent(source, warnings, options);
  } else if (logErrors(log)) {
    warnings.push(`The export failed on the server, so it is incomplete: ${logErrors(log)}`);
  }
  const result = await updateFolder(options.folder, source, options, (existing, incoming) => {
    if (source.paths.includes(PART_MARKER)) {
      if (options.prune) warnings.push(`Nothing was pruned, because ${source.name} was packed with --only or --since.`);
      return undefined;
    }
    const [selection, spared] = selectionOfArchive(existing, incoming, options);
    if (options.prune && spared.length > 0) {
      warnings.push(`${source.name} holds no ${spared.join(" and no ")}, so none of the folder's were pruned.`);
    }
    // A folder without an export's log is a working tree, which is taken to be complete.
    const isWorkingTree = source.folder !== undefined && !source.paths.includes(LOG_FILE);
    if (isWorkingTree || options.collection?.length) return selection;
    const outside = outsideExportedCollections(existing, incoming);
    const kept = [...pruneScope(existing, incoming, log, selection)].filter((summary) => outside.has(summary));
    const outermost = kept.filter((summary) => !existing.containers(summary).some((around) => outside.has(around)));
    if (options.prune && kept.length > 0) {
      warnings.push(
        `${source.name} may be an export of some collections only, so these were not pruned: ${someOf(outermost.map(describe))}. If they are gone from Metabase, delete their files, or use export --prune.`,
      );
    }
    return { ...selection, isPrunable: (summary) => !outside.has(summary) };
  });
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
