import { asMap } from "../../base/data.js";
import { isManifest } from "../../content/side-files.js";
import { explainSkipped, linksInContent } from "../../content/skipped.js";
import type { CheckedFile } from "../file.js";
import { defineRules } from "../rule.js";

function whyNotImported({ tree, path, isRead, isSettings, error, data }: CheckedFile): string | undefined {
  if (!isRead) return explainSkipped(tree.source, path)?.message;
  if (isSettings || isManifest(path) || error || "serdes/meta" in asMap(data)) return undefined;
  return `The importer skips this file without a warning, because it ${data == null ? "is empty" : "has no serdes/meta"}. Add serdes/meta, or remove the file.`;
}

function whyNotRead({ path, isRead }: CheckedFile): string | undefined {
  const isStray = !isRead && /^[^.].*\/[^.][^/]*\.ya?ml$/.test(path);
  return isStray ? "A metadata tree has no file in this place, so nothing reads it. Move or remove it." : undefined;
}

export default defineRules({
  rules: {
    "skipped-file": {
      severity: "warning",
      category: "refused",
      summary: "The importer would skip the file",
      reason:
        "The importer skips some files without a warning, so their content never reaches Metabase. It skips files that end in `.yml`, files whose names start with a dot, files in folders that it does not know, and files without `serdes/meta`",
      fix: "Give the file a name that ends in `.yaml` and does not start with a dot. Put it in a folder that the importer reads, such as `collections`, and make sure that it has `serdes/meta`. If the file is not needed, remove it",
    },
  },
  isFoundation: true,
  *file(file) {
    const message = file.isImported ? whyNotImported(file) : whyNotRead(file);
    if (message) yield { message, explains: [], category: file.isImported ? "refused" : "advice" };
  },
  project({ source }) {
    const message =
      "This is a symbolic link or a submodule, which is neither checked nor packed. Replace it with the files themselves.";
    return linksInContent(source).map((path) => ({ subject: { path }, message }));
  },
});
