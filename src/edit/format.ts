import { isMap } from "../base/data.js";
import { toEntity } from "../content/entity.js";
import { inKeyOrder, sortIdleLists } from "../content/order.js";
import { holdsEntities, isEntityFile, noContent, openContentFolder, SETTINGS_FILE } from "../content/tree.js";
import { type ApplyOptions, applyPlan, type FileChange, type Plan } from "../files/apply.js";
import { locate, type Source } from "../files/source.js";
import { toMetabaseYaml } from "../yaml/metabase-style.js";
import { decodeYaml, readYaml } from "../yaml/read.js";
import { hasComments } from "../yaml/syntax.js";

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

/** The file in canonical form. A file that is not content, or has comments, comes back as it is. */
export function formatFile(tree: Source, path: string, warnings: string[]): Buffer | string {
  const bytes = tree.read(path);
  if (path !== SETTINGS_FILE && !isEntityFile(path)) return bytes;
  const data = readYaml(locate(tree, path), bytes, { exact: true });
  const model = toEntity(path, data)?.model;
  if (!isMap(data) || (!model && path !== SETTINGS_FILE)) return bytes;
  const formatted = toMetabaseYaml(inKeyOrder(model ? sortIdleLists(model, data) : data, model?.keyOrder));
  const text = decodeYaml(bytes);
  if (formatted === text || !hasComments(text)) return formatted;
  warnings.push(`${path} is left as it is, because formatting would lose its comments.`);
  return bytes;
}

/** Gives a content tree one canonical spelling: Metabase's own. */
export async function fmt(options: FmtOptions = {}): Promise<FmtResult> {
  const tree = openContentFolder(options.folder ?? ".");
  const paths = tree.paths.filter((path) => path === SETTINGS_FILE || isEntityFile(path));
  const warnings: string[] = [];
  if (paths.length === 0 || (paths.some(isEntityFile) && !holdsEntities(tree))) throw noContent(tree.name);
  function* plan(): Plan {
    for (const path of paths) yield { path, content: formatFile(tree, path, warnings) };
  }
  return { files: paths.length, changes: await applyPlan(tree.folder, plan(), options), warnings };
}
