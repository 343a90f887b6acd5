import { spawnSync } from "node:child_process";

/** What a git command prints in `folder`, without the last line end. Undefined if it fails, or git is not installed. */
export function askGit(folder: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync("git", args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 30 });
  return status === 0 ? stdout.replace(/\n$/, "") : undefined;
}
