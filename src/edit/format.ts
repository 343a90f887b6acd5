import { formatFile } from "../content/canonical.js";
import { unreadWarnings } from "../content/skipped.js";
import { editContent, holdsEntities, isEntityFile, noContent, SETTINGS_FILE } from "../content/tree.js";
import type { ApplyOptions, FileChange, Plan } from "../files/apply.js";

export interface FmtOptions extends ApplyOptions {
  /** The working folder by default. */
  folder?: string;
}

export interface FmtResult {
  files: number;
  changes: FileChange[];
  /** Names the files that were left alone. */
  warnings: string[];
}

/** Gives a content tree one canonical spelling: Metabase's own. */
export async function fmt(options: FmtOptions = {}): Promise<FmtResult> {
  return editContent(options.folder ?? ".", options, async (tree, writer) => {
    const paths = tree.paths.filter((path) => path === SETTINGS_FILE || isEntityFile(path));
    const warnings = unreadWarnings(tree);
    if (paths.length === 0 || (paths.some(isEntityFile) && !holdsEntities(tree))) throw noContent(tree.name);
    function* plan(): Plan {
      for (const path of paths) yield { path, content: formatFile(tree, path, warnings) };
    }
    return { files: paths.length, changes: await writer.stage(plan()), warnings };
  });
}
