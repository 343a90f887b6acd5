import { type Data, isMap } from "../base/data.js";
import { locate, type Source } from "../files/source.js";
import { toMetabaseYaml } from "../yaml/metabase-style.js";
import { decodeYaml, readYaml } from "../yaml/read.js";
import { hasComments } from "../yaml/syntax.js";
import { whyUnsafeToRewrite } from "../yaml/verify.js";
import { toEntity } from "./entity.js";
import { inKeyOrder, sortUnorderedLists } from "./order.js";
import { isEntityFile, SETTINGS_FILE } from "./tree.js";

/** The reason why formatting this file is unsafe, or undefined if it is safe. */
function whyUnsafe(text: string, data: Data, formatted: string, sorted: Data): string | undefined {
  if (hasComments(text)) {
    return "formatting would lose its comments";
  }
  if (/[\u2028\u2029]/.test(text)) {
    return "it holds a raw Unicode line separator, which parsers read differently";
  }
  return whyUnsafeToRewrite(text, data, true) ?? whyUnsafeToRewrite(formatted, sorted, true);
}

/** The file in canonical form. A file that is not content, or that would lose anything, comes back as it is. */
export function formatFile(tree: Source, path: string, warnings: string[]): Buffer | string {
  const bytes = tree.read(path);
  if (path !== SETTINGS_FILE && !isEntityFile(path)) return bytes;
  const data = readYaml(locate(tree, path), bytes, { exact: true });
  const model = toEntity(path, data)?.model;
  if (!isMap(data) || (!model && path !== SETTINGS_FILE)) return bytes;
  const sorted = model ? sortUnorderedLists(model, data) : data;
  const formatted = toMetabaseYaml(inKeyOrder(sorted, model?.keyOrder));
  const text = decodeYaml(bytes);
  const reason = formatted === text.replaceAll("\r\n", "\n") ? undefined : whyUnsafe(text, data, formatted, sorted);
  if (reason === undefined) return formatted;
  warnings.push(`${path} is left as it is, because ${reason}.`);
  return bytes;
}
