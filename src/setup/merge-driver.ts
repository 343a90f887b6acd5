import { join, posix, relative, resolve } from "node:path";
import { isPath } from "./choose-trees.js";
import { startCommand } from "./recipe.js";
import { isWithin, pathFrom, type Repository, textOf } from "./repository.js";

const ARGUMENTS = "merge-file %O %A %B";
/** Matches the driver commands that init may replace: those of earlier releases and manuals, and `driverCommand`. */
const KNOWN_DRIVER =
  /^[^;&|]*mbtree(?:\.js)?['"]? merge-file %O %A %B$|^if .*mbtree.* --version .*; else .*git merge-file .*; fi$/;

/**
 * Falls back to git's text merge. If a driver cannot start, git leaves our side without conflict markers, and `git add`
 * then drops the other side's edit.
 */
function driverCommand(): string {
  const mbtree = startCommand().replaceAll("%", "%%");
  const notice = "echo 'mbtree cannot start, so git merges as text. Run mbtree init again.' >&2";
  const textMerge = "git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B || exit 1";
  return `if ${mbtree} --version >/dev/null 2>&1; then ${mbtree} ${ARGUMENTS}; else ${notice}; ${textMerge}; fi`;
}

function attributeLine(folder: string, content: string): string {
  const pattern = posix.join(pathFrom(folder, content).replace(/[[*?]|^[!#]/g, "\\$&"), "**/*.yaml");
  return `${/[\s"]/.test(pattern) ? JSON.stringify(pattern) : pattern} merge=mbtree`;
}

function planAttributes(repository: Repository, content: string, oldContent: string | undefined): void {
  const sample = pathFrom(repository.root, resolve(content, "collections/main/card.yaml"));
  if (repository.git("check-attr", "merge", "--", sample)?.endsWith(": mbtree")) return;
  // A pattern in .gitattributes cannot match files above its folder.
  const folder = isWithin(repository.folder, content) ? repository.folder : repository.root;
  const file = join(folder, ".gitattributes");
  const line = attributeLine(folder, content);
  const lines = textOf(file).match(/[^\n]+\n?|\n/g) ?? [];
  if (lines.some((text) => text.trim() === line)) {
    const name = relative(".", file);
    repository.warnings.push(`Another merge attribute overrides "${line}" in ${name}, so git will not use the driver.`);
    return;
  }
  const outdated = isPath(oldContent) && attributeLine(folder, oldContent);
  const kept = lines.filter((text) => text.trim() !== outdated).join("");
  repository.write(file, `${kept.replace(/[^\n]$/, "$&\n")}${line}\n`);
}

export function planMergeDriver(repository: Repository, content: string, oldContent: string | undefined): void {
  if (!isWithin(repository.root, content)) {
    repository.warnings.push(`${content} is outside the repository, so the merge driver was not set up.`);
    return;
  }
  planAttributes(repository, content, oldContent);
  const current = repository.git("config", "merge.mbtree.driver");
  if (current && !KNOWN_DRIVER.test(current)) {
    repository.warnings.push(
      "Git has a merge driver named mbtree that init did not write, and it was left as it is. " +
        "To replace it, run git config --unset merge.mbtree.driver, then mbtree init again.",
    );
    return;
  }
  repository.configure("the merge driver", {
    "merge.mbtree.name": "Metabase content, merged by meaning",
    "merge.mbtree.driver": driverCommand(),
  });
}
