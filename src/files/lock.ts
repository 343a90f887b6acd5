import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { MbtreeError } from "../base/errors.js";
import type { ProgressOptions } from "../base/progress.js";
import { hideFromGit, isRunning, removeFolder, TEMPORARY_PREFIX } from "./temporary.js";

// The write lock of a folder. Each writer makes a staging folder whose name identifies its process, and then looks for
// those of other writers. It holds the lock if no other writer is alive, so no lock is ever taken over.

const PREFIX = `${TEMPORARY_PREFIX}writer-`;
const HEARTBEAT_MS = 2000;
const SILENCE_MS = 60_000;

const held = new Set<string>();

function shortHash(text: string): string {
  return createHash("sha1").update(text).digest("hex").slice(0, 8);
}

function attempt(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Process ids mean something only within one machine or container. */
function machineId(): string {
  return shortHash(hostname() + attempt(() => fs.readlinkSync("/proc/self/ns/pid")));
}

/** A process's start time on Linux, which tells it from a later process with the same id. A zombie gives "dead". */
function startTimeOf(pid: number): string {
  const stat = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields[0] === "Z" ? "dead" : (fields[19] ?? "0");
}

function prefixFor(target: string): string {
  return `${PREFIX}${shortHash(target)}-`;
}

/** The staging folders of the writers of `target`, which is `.` or the name of a folder yet to be made in `home`. */
export function writersIn(home: string, target = "."): string[] {
  return fs
    .readdirSync(home)
    .filter((name) => name.startsWith(prefixFor(target)))
    .map((name) => join(home, name));
}

function isAlive(folder: string, shownAs: string): boolean {
  const [machine, id, startTime, nonce = ""] = folder.split("-").slice(-4);
  const pid = Number(id);
  const lastHeartbeat = fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
  const isSilent = Date.now() - lastHeartbeat > SILENCE_MS;
  if (machine !== machineId()) {
    return !isSilent;
  }
  if (pid === process.pid) {
    return held.has(nonce);
  }
  const isThere = isRunning(pid) && startTimeOf(pid) === startTime;
  if (isThere && isSilent) {
    throw new MbtreeError(`Process ${pid} is changing ${shownAs}, and seems stuck. End it, and run the command again.`);
  }
  return isThere;
}

export class WriteLock {
  readonly folder: string;
  /** The folders of dead writers. */
  abandoned: string[] = [];
  private readonly nonce = randomBytes(6).toString("hex");
  private lastHeartbeat = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly home: string,
    private readonly target: string,
  ) {
    const owner = [machineId(), process.pid, startTimeOf(process.pid), this.nonce];
    this.folder = join(home, prefixFor(target) + owner.join("-"));
  }

  /** Waits for as long as another writer is at work. */
  async acquire(shownAs: string, { onProgress }: ProgressOptions): Promise<void> {
    const started = Date.now();
    held.add(this.nonce);
    while (!this.tryToAcquire(shownAs)) {
      const done = Math.floor((Date.now() - started) / 1000);
      onProgress?.({ task: "Waiting for another writer for", done, unit: "seconds" });
      await setTimeout(20 + Math.random() * 100);
    }
    hideFromGit(this.folder);
    this.timer = setInterval(this.heartbeat, HEARTBEAT_MS).unref();
  }

  /** Touches the staging folder, to show writers on other machines that this one is alive. */
  heartbeat = (): void => {
    if (Date.now() - this.lastHeartbeat >= HEARTBEAT_MS / 2) {
      this.lastHeartbeat = Date.now();
      attempt(() => `${fs.utimesSync(this.folder, new Date(), new Date())}`);
    }
  };

  release(keepsFolder: boolean): void {
    clearInterval(this.timer);
    held.delete(this.nonce);
    if (!keepsFolder) {
      removeFolder(this.folder);
    }
  }

  private tryToAcquire(shownAs: string): boolean {
    const others = (): string[] => writersIn(this.home, this.target).filter((folder) => folder !== this.folder);
    if (others().some((folder) => isAlive(folder, shownAs))) {
      return false;
    }
    fs.mkdirSync(this.folder, { mode: 0o700 });
    this.abandoned = others();
    if (this.abandoned.some((folder) => isAlive(folder, shownAs))) {
      fs.rmdirSync(this.folder);
      return false;
    }
    return true;
  }
}
