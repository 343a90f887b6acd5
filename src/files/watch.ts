import { type FSWatcher, statSync, watch } from "node:fs";
import { posix } from "node:path";
import { setImmediate } from "node:timers/promises";
import { isFolder, walkFolder } from "./folder.js";

/** Up to this many files, comparing their stats is quick, and more reliable than the system's notifications. */
const MOST_TO_LOOK_AT = 5000;

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
}

/** Tells whether a file or a folder has changed since the watch was created. */
export class Watch {
  private readonly watchers: FSWatcher[] = [];
  private readonly stamp: string;
  private isNotified = false;

  constructor(private readonly root: string) {
    const paths = this.paths();
    try {
      if (paths.length > MOST_TO_LOOK_AT) this.listen(paths);
    } catch {
      // The system has no more watches to give.
      this.close();
    }
    this.stamp = this.stampNow(paths);
  }

  async hasChanged(): Promise<boolean> {
    // A notification that came with the request is delivered within a turn of the event loop.
    await setImmediate();
    await setImmediate();
    return this.isNotified || this.stampNow() !== this.stamp;
  }

  close(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }

  private paths(): string[] {
    return isFolder(this.root) ? [...walkFolder(this.root)] : [""];
  }

  private stampNow(paths?: string[]): string {
    if (this.watchers.length > 0) return `${statSync(this.root, { throwIfNoEntry: false })?.ino}`;
    return (paths ?? this.paths()).map((path) => `${path} ${stampOf(posix.join(this.root, path))}`).join("\n");
  }

  private listen(paths: string[]): void {
    const folders = new Set(["."]);
    for (const path of paths) {
      for (let folder = posix.dirname(path); !folders.has(folder); folder = posix.dirname(folder)) folders.add(folder);
    }
    const notice = (): void => {
      this.isNotified = true;
    };
    for (const folder of folders) {
      this.watchers.push(watch(posix.join(this.root, folder), { persistent: false }, notice).on("error", notice));
    }
  }
}
