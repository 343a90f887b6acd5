import { sideFilesOf } from "../../content/side-files.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "missing-side-file": {
      severity: "error",
      summary: "A data app or a plugin names a file that is not there",
      reason: "The import reads the bundle of a data app and the files of a visualization plugin",
      fix: "Build or restore the file, and see that git does not ignore it",
    },
  },
  *entity(entity) {
    for (const { path, name, at } of sideFilesOf(entity)) {
      if (path === undefined) {
        yield { path: at, message: `${name} is outside this ${entity.model.noun}'s folder. Move it inside.` };
      } else if (!entity.file.tree.source.paths.includes(path)) {
        yield { path: at, message: `The import needs ${path}, which is not there. Build or restore it.` };
      }
    }
  },
});
