import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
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

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes what a killed run had no chance to remove. */
function sweep(parent: string): void {
  for (const name of readdirSync(parent)) {
    const pid = name.startsWith(TEMPORARY_PREFIX) && Number.parseInt(name.slice(TEMPORARY_PREFIX.length), 10);
    if (pid && !isRunning(pid)) removeFolder(join(parent, name));
  }
}

function removeFolder(folder: string): void {
  try {
    // Renamed first, so that another thread cannot add files while they are being removed.
    renameSync(folder, `${folder}-done`);
    rmSync(`${folder}-done`, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // It is gone already, or is someone else's.
  }
}

/** Removes `folder` and its parents for as long as they are empty, but never `keep`. */
export function removeEmptyFolders(folder: string, keep: string): void {
  try {
    for (let empty = resolve(folder); empty !== resolve(keep); empty = dirname(empty)) rmdirSync(empty);
  } catch {
    // The first folder that holds something ends the climb.
  }
}

/** Lends a folder inside `parent` that is removed afterwards, also on Ctrl-C. */
export async function withTemporaryFolder<T>(parent: string, use: (folder: string) => Promise<T>): Promise<T> {
  if (cleanups.size === 0) listen("on");
  let folder: string | undefined;
  let firstCreated: string | undefined;
  const cleanup = (): void => {
    if (folder) removeFolder(folder);
    if (firstCreated) removeEmptyFolders(parent, dirname(firstCreated));
    cleanups.delete(cleanup);
    if (cleanups.size === 0) listen("off");
  };
  cleanups.add(cleanup);
  try {
    firstCreated = mkdirSync(resolve(parent), { recursive: true });
    sweep(parent);
    folder = mkdtempSync(join(parent, `${TEMPORARY_PREFIX}${process.pid}-`));
    return await use(folder);
  } finally {
    cleanup();
  }
}

/** Makes `file` from what `write` puts at the path it is given, all at once or not at all. */
export function replaceFile<T>(file: string, write: (temporary: string) => Promise<T>): Promise<T> {
  return withTemporaryFolder(dirname(resolve(file)), async (folder) => {
    const temporary = join(folder, "file");
    const result = await write(temporary);
    renameSync(temporary, file);
    return result;
  });
}
