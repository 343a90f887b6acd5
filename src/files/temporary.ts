import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";

export const TEMPORARY_PREFIX = ".mbtree-tmp-";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const cleanups = new Set<() => void>();

function cleanUp(): void {
  for (const cleanup of [...cleanups].reverse()) cleanup();
}

function onSignal(signal: NodeJS.Signals): void {
  // A host program with a handler of its own decides whether to stop; if it exits, the exit hook cleans up.
  if (process.listenerCount(signal) > 1) return;
  cleanUp();
  process.kill(process.pid, signal);
}

function listen(method: "on" | "off"): void {
  process[method]("exit", cleanUp);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes what a killed run had no chance to remove. */
function sweep(parent: string): void {
  for (const name of fs.readdirSync(parent)) {
    const pid = name.startsWith(TEMPORARY_PREFIX) && Number.parseInt(name.slice(TEMPORARY_PREFIX.length), 10);
    if (pid && !isRunning(pid)) removeFolder(join(parent, name));
  }
}

/** Keeps git from adding, stashing or cleaning a folder that a killed run may leave behind. */
export function hideFromGit(folder: string): void {
  fs.writeFileSync(join(folder, ".gitignore"), "*\n");
}

export function removeFolder(folder: string): void {
  try {
    // Renamed first, so that another thread cannot add files while they are being removed.
    const doomed = join(dirname(folder), `${TEMPORARY_PREFIX}${process.pid}-${randomUUID()}`);
    fs.renameSync(folder, doomed);
    // The .gitignore goes last, in case this run is killed too.
    const names = fs.readdirSync(doomed).filter((name) => name !== ".gitignore");
    for (const name of [...names, "."]) fs.rmSync(join(doomed, name), { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // It is gone already, or is someone else's.
  }
}

/** Removes `folder` and its parents for as long as they are empty, but never `keep`. */
export function removeEmptyFolders(folder: string, keep: string): void {
  try {
    for (let empty = resolve(folder); empty !== resolve(keep); empty = dirname(empty)) fs.rmdirSync(empty);
  } catch {
    // The first folder that holds something ends the climb.
  }
}

/** Rewrites a file-system error about a temporary file, so that it names the user's path instead. */
function withUsersPath(error: unknown, path: string): unknown {
  const failure = error as NodeJS.ErrnoException & { dest?: string };
  if (failure?.syscall && (failure.path === undefined || `${failure.path}${failure.dest}`.includes(TEMPORARY_PREFIX))) {
    const message = `${failure.message.split(", ")[0]}, ${failure.syscall} '${path}'`;
    Object.assign(failure, { path, dest: undefined, message });
  }
  return error;
}

export function naming<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw withUsersPath(error, path);
  }
}

/**
 * Creates `parent`, runs a job, and calls `tidy` afterwards, also on Ctrl-C. Errors about temporary files name
 * `shownAs` instead.
 */
export async function workingIn<T>(
  parent: string,
  shownAs: string,
  job: () => Promise<T>,
  tidy: () => void,
): Promise<T> {
  if (cleanups.size === 0) listen("on");
  let firstCreated: string | undefined;
  const cleanup = (): void => {
    tidy();
    if (firstCreated) removeEmptyFolders(parent, dirname(firstCreated));
    cleanups.delete(cleanup);
    if (cleanups.size === 0) listen("off");
  };
  cleanups.add(cleanup);
  try {
    firstCreated = fs.mkdirSync(resolve(parent), { recursive: true });
    sweep(parent);
    return await job();
  } catch (error) {
    throw withUsersPath(error, shownAs);
  } finally {
    cleanup();
  }
}

/** Calls `use` with a new folder inside `parent`, and removes the folder afterwards. */
export function withTemporaryFolder<T>(
  parent: string,
  use: (folder: string) => Promise<T>,
  shownAs = parent,
): Promise<T> {
  let folder: string | undefined;
  const job = (): Promise<T> => {
    folder = fs.mkdtempSync(join(parent, `${TEMPORARY_PREFIX}${process.pid}-`));
    hideFromGit(folder);
    return use(folder);
  };
  return workingIn(parent, shownAs, job, () => folder && removeFolder(folder));
}

/** Renames a file over another, whose mode it takes. */
export function moveOver(temporary: string, file: string): void {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (old) fs.chmodSync(temporary, old.mode);
  fs.renameSync(temporary, file);
}

/** Makes `file` from what `write` puts at the path it is given, all at once or not at all. */
export function replaceFile<T>(file: string, write: (temporary: string) => Promise<T>): Promise<T> {
  const job = async (folder: string): Promise<T> => {
    const temporary = join(folder, "file");
    const result = await write(temporary);
    moveOver(temporary, file);
    return result;
  };
  return withTemporaryFolder(dirname(resolve(file)), job, file);
}
