import fs from "node:fs";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { askGit } from "../files/ask-git.js";
import { replaceFile } from "../files/temporary.js";

export interface Step {
  what: string;
  run(): Promise<void> | void;
}

export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll("\\", "/") || ".";
}

export function isWithin(folder: string, path: string): boolean {
  const way = pathFrom(folder, path);
  return way.split("/")[0] !== ".." && !isAbsolute(way);
}

/** Empty if there is no such file. */
export function textOf(file: string): string {
  return fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, "utf8") : "";
}

/** Where a write to `path` would land, through any symbolic links. */
function realPlace(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync(path);
  try {
    return realPlace(resolve(dirname(path), fs.readlinkSync(path)));
  } catch {
    return resolve(realPlace(dirname(path)), relative(dirname(path), path));
  }
}

/** The repository that `init` runs in, and the changes that it plans there. Nothing is written until all is planned. */
export class Repository {
  readonly steps: Step[] = [];
  readonly warnings: string[] = [];
  /** The top of the working tree, or `folder` where there is no git. */
  readonly root: string;
  /** The `.git` folder that linked worktrees share. Undefined where there is no git. */
  readonly gitFolder: string | undefined;

  /** `folder` is the one that holds `mbtree.yaml`. */
  constructor(readonly folder: string) {
    this.root = resolve(folder, askGit(folder, "rev-parse", "--show-cdup") ?? ".");
    const gitFolder = this.git("rev-parse", "--git-common-dir");
    this.gitFolder = gitFolder && resolve(this.root, gitFolder);
  }

  git(...args: string[]): string | undefined {
    return askGit(this.root, ...args);
  }

  holds(file: string): boolean {
    return [this.root, this.gitFolder].some((folder) => folder && isWithin(realPlace(folder), realPlace(file)));
  }

  write(file: string, text: string, { isProgram = false } = {}): void {
    const what = relative(".", file);
    const isRunnable = (): boolean => process.platform === "win32" || (fs.statSync(file).mode & 0o100) !== 0;
    if (textOf(file) === text && (!isProgram || isRunnable())) return;
    if (!this.holds(file)) {
      this.warnings.push(
        `${what} is linked to a place outside the repository, so it was not written. Replace the link by a file, and run this again.`,
      );
      return;
    }
    const run = async (): Promise<void> => {
      await replaceFile(realPlace(file), async (temporary) => fs.writeFileSync(temporary, text));
      if (isProgram) fs.chmodSync(file, 0o755);
    };
    this.steps.push({ what, run });
  }

  configure(what: string, values: Record<string, string>): void {
    const differing = Object.entries(values).filter(([key, value]) => this.git("config", key) !== value);
    const run = (): void => {
      for (const [key, value] of differing) {
        if (this.git("config", "--local", "--replace-all", key, value) === undefined) {
          throw new MbtreeError(`git would not take ${what}. Is .git/config writable?`);
        }
      }
    };
    if (differing.length > 0) this.steps.push({ what: `${what} in git's configuration`, run });
  }
}
