import { accessSync, constants, existsSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { UsageError } from "../base/errors.js";
import { shellWord } from "../base/text.js";
import { isPath, type Trees } from "./choose-trees.js";
import { asScript, findHookManager } from "./hook-managers.js";
import { foldersOf, isInstalledGlobally, isUnedited, recipe, signed, startCommand } from "./recipe.js";
import { isWithin, pathFrom, type Repository, textOf } from "./repository.js";
import { SETTINGS_NAME } from "./settings.js";

/** The hook of release 0.1.0, which had no checksum. It captures the content's path from the repository's root. */
const FIRST_HOOK =
  /^#!\/bin\/sh\n# (?:Copy to \S+ )?It validates what is staged, not what is on disk\.\nset -e\n(?:(?:npx )?mbtree|node '.*') validate "git:\$\(git write-tree\):(\S+)"\n(?:(?:npx )?mbtree|node '.*') fmt \1 --check\n$/;
const RUNS_MBTREE = /^[^#\n]*\bmbtree(?:\.js)?['"]? (?:validate|check)\b.*/gm;

/**
 * A shell line that runs `command` in `folder`. It unsets GIT_DIR, which git sets in a linked worktree, and which would
 * make git take the subfolder for the repository's root.
 */
function inFolder(folder: string, command: string): string {
  const warning = shellWord(
    `mbtree: ${folder} is not here, and was not checked. If it has moved, run mbtree init there.`,
  );
  const enter =
    folder === "." ? "" : `unset GIT_DIR; cd ${shellWord(folder)} 2>/dev/null || { echo ${warning} >&2; exit 0; }; `;
  return `(${enter}${command}) || exit 1`;
}

function folderOfLine(line: string): string {
  const [, word = "."] = /^\(unset GIT_DIR; cd (.*?) 2>/.exec(line) ?? [];
  return word.replace(/^'(.*)'$/, "$1").replaceAll("'\\''", "'");
}

function isRunnable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Whether init wrote this hook, and can write it again without losing anything. */
function isReplaceable({ root, folder }: Repository, text: string): boolean {
  const [, content] = FIRST_HOOK.exec(text) ?? [];
  if (content === undefined) return isUnedited(text);
  // An old hook whose content is elsewhere checks another project of a monorepo, and must stay.
  return isWithin(folder, join(root, content)) || !existsSync(join(root, content));
}

/**
 * Writes the pre-commit hook if it is asked for, and repairs an existing one. If the user or a hook manager wrote the
 * hook, a warning says what to add to it.
 */
export function planHook(repository: Repository, trees: Trees, isAskedFor: boolean): void {
  const { root, folder, gitFolder = root, warnings } = repository;
  if (!isPath(trees.content) || !isWithin(root, trees.content)) {
    if (isAskedFor) throw new UsageError("The hook checks content, and there is none. Name its folder with --content.");
    return;
  }
  const hook = resolve(root, `${repository.git("rev-parse", "--git-path", "hooks/pre-commit")}`);
  const text = textOf(hook);
  const folders = foldersOf(repository, trees);
  const here = pathFrom(root, folder);
  // The example's last line is the check. The hook has one such line for each project of a monorepo.
  const header = recipe("pre-commit").trimEnd().split("\n");
  const line = inFolder(here, header.pop() as string);
  const manager = findHookManager(repository, hook);

  if (repository.holds(hook) && (text ? isReplaceable(repository, text) : isAskedFor && !manager)) {
    const checks = text.match(/^\(.*/gm) ?? [];
    const others = checks.filter((check) => folderOfLine(check) !== here);
    const hasSettings = (check: string): boolean => existsSync(join(root, folderOfLine(check), SETTINGS_NAME));
    if (!isAskedFor && checks.length > 0 && others.filter(hasSettings).length === checks.length) return;
    const isOnAnotherBranch = (path: string): boolean => !existsSync(path) && !repository.git("log", "-1", "--", path);
    const kept = others.filter((check) => hasSettings(check) || isOnAnotherBranch(join(root, folderOfLine(check))));
    repository.configure("the hook's command", { "mbtree.command": startCommand() });
    repository.write(hook, signed(`${[...header, ...[...kept, line].sort()].join("\n")}\n`), { isProgram: true });
    return;
  }

  const calls = `${text}\n${manager ? textOf(manager.file) : ""}`.match(RUNS_MBTREE) ?? [];
  // A manager that is installed later moves our hook aside, or points git at another folder.
  const hadHook = ["pre-commit", "pre-commit.old"].some((name) =>
    isReplaceable(repository, textOf(join(gitFolder, "hooks", name))),
  );
  if (!isAskedFor && !hadHook && calls.length === 0) return;
  if (text.includes("git config mbtree.command")) {
    repository.configure("the hook's command", { "mbtree.command": startCommand() });
  }
  // A call that names no revision takes its paths from mbtree.yaml, so it cannot be out of date.
  const namesContent = (call: string): boolean =>
    [folders.content, shellWord(folders.content), pathFrom(root, `${trees.content}`)].some((path) =>
      [..." \"'"].some((end) => call.includes(`:${path}${end}`)),
    );
  const isCurrent = calls.some((call) => !call.includes("write-tree") || namesContent(call));
  const name = relative(".", manager?.file ?? hook);
  if (!isCurrent) {
    const command = isInstalledGlobally() ? line : line.replace(/\bmbtree (?=[a-z])/g, "npx $&");
    const unmanaged = repository.holds(hook)
      ? "There is a pre-commit hook already"
      : "Git takes its hooks from outside the repository";
    const why = manager ? `${manager.name} manages the hooks here` : unmanaged;
    const action = calls.length > 0 ? `In ${name}, replace the call of mbtree with` : `Add to ${name}`;
    warnings.push(`${why}, so no hook was written. ${action} ${(manager?.entry ?? asScript)(command)}`);
  } else if (!isRunnable(hook)) {
    const advice = manager ? `Install the hooks of ${manager.name} in this clone.` : "Make it executable.";
    warnings.push(`${name} calls mbtree, but git does not run it. ${advice}`);
  }
}
