import { type Data, isMap } from "../base/data.js";
import { toEntity } from "../content/entity.js";
import { inKeyOrder, sortIdleLists } from "../content/order.js";
import { unreadWarnings } from "../content/skipped.js";
import { editContent, holdsEntities, isEntityFile, noContent, SETTINGS_FILE } from "../content/tree.js";
import type { ApplyOptions, FileChange, Plan } from "../files/apply.js";
import { locate, type Source } from "../files/source.js";
import { toMetabaseYaml } from "../yaml/metabase-style.js";
import { decodeYaml, readYaml } from "../yaml/read.js";
import { hasComments } from "../yaml/syntax.js";
import { doubtAbout } from "../yaml/verify.js";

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

/** Why the formatted text cannot stand in for the original. */
function objection(text: string, data: Data, formatted: string, sorted: Data): string | undefined {
  if (hasComments(text)) {
    return "formatting would lose its comments";
  }
  if (/[\u2028\u2029]/.test(text)) {
    return "it holds a raw Unicode line separator, which parsers read differently";
  }
  return doubtAbout(text, data, true) ?? doubtAbout(formatted, sorted, true);
}

/** The file in canonical form. A file that is not content, or that would lose anything, comes back as it is. */
export function formatFile(tree: Source, path: string, warnings: string[]): Buffer | string {
  const bytes = tree.read(path);
  if (path !== SETTINGS_FILE && !isEntityFile(path)) return bytes;
  const data = readYaml(locate(tree, path), bytes, { exact: true });
  const model = toEntity(path, data)?.model;
  if (!isMap(data) || (!model && path !== SETTINGS_FILE)) return bytes;
  const sorted = model ? sortIdleLists(model, data) : data;
  const formatted = toMetabaseYaml(inKeyOrder(sorted, model?.keyOrder));
  const text = decodeYaml(bytes);
  const reason = formatted === text.replaceAll("\r\n", "\n") ? undefined : objection(text, data, formatted, sorted);
  if (reason === undefined) return formatted;
  warnings.push(`${path} is left as it is, because ${reason}.`);
  return bytes;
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
