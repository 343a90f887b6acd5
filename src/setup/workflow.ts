import { existsSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { packageVersion } from "../files/bundled.js";
import type { Trees } from "./choose-trees.js";
import { foldersOf, isUnedited, recipe, signed } from "./recipe.js";
import { pathFrom, type Repository, textOf } from "./repository.js";
import { SETTINGS_NAME } from "./settings.js";

const NAME = "metabase-pull-request.yml";

/** Writes the pull-request workflow if it is asked for, and brings one that is there up to date. */
export function planWorkflow(repository: Repository, trees: Trees, isAskedFor: boolean): void {
  const { root, folder, warnings } = repository;
  const file = join(root, ".github/workflows", NAME);
  const text = textOf(file).replaceAll("\r\n", "\n");
  const here = pathFrom(root, folder);
  const [, itsFolder = here] = /working-directory: "(.*)"/.exec(text) ?? [];
  if (itsFolder !== here && existsSync(join(root, itsFolder, SETTINGS_NAME))) {
    if (isAskedFor) warnings.push(`${relative(".", file)} checks ${itsFolder}. Rename it, and run this again.`);
    return;
  }
  const folders = foldersOf(repository, trees);
  const paths = [`${folders.content}/**`, `${folders.metadata}/**`, SETTINGS_NAME].map((path) =>
    JSON.stringify(posix.join(here, path)),
  );
  const wanted = signed(
    recipe(NAME)
      .replace(/mbtree@.*/, `mbtree@${packageVersion()}`)
      .replace(/paths: .*/, () => `paths: [${paths.join(", ")}]`)
      .replace(/working-directory: .*/, () => `working-directory: ${JSON.stringify(here)}`),
  );
  if (text ? isUnedited(text) : isAskedFor) {
    if (text !== wanted) repository.write(file, wanted);
  } else if (text && !paths.every((path) => text.includes(path.slice(1, -1)))) {
    warnings.push(
      `${relative(".", file)} was edited or is from an earlier release, so it was left as it is. It should watch ` +
        `${paths.join(", ")} and run in "${here}". Adapt it, or delete it and run mbtree init --workflow.`,
    );
  }
}
