import { sideFilesOf } from "../../content/side-files.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "missing-side-file": {
      severity: "error",
      category: "refused",
      summary: "A data app or a plugin names a file that is not there",
      reason:
        "A data app and a visualization plugin keep their code in separate files, which their YAML file names. The importer reads those files too, and fails if one is missing",
      fix: "Build or restore the missing file, inside the item's folder. Make sure that `.gitignore` does not keep it out of the repository",
    },
  },
  keep(entity) {
    const files = sideFilesOf(entity);
    return files.length > 0 ? files : undefined;
  },
  *project({ source }, { kept }) {
    for (const [subject, files] of kept) {
      for (const { path, name, at } of files.filter((file) => !source.paths.includes(file.path ?? ""))) {
        const message =
          path === undefined
            ? `${name} is outside this ${subject.noun}'s folder. Move it inside.`
            : `The import needs ${path}, which is not there. Build or restore it.`;
        yield { subject, path: at, about: name, message };
      }
    }
  },
});
