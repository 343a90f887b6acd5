import { afterAll } from "bun:test";
import { spawn, spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { load } from "js-yaml";

// Node reads these at every start, which doubles its cost, and no test has a use for them.
delete process.env.NODE_EXTRA_CA_CERTS;

export const ROOT = join(import.meta.dirname, "..");
export const CLI = join(ROOT, "bin", "mbtree.js");
export const EXAMPLE = join(ROOT, "examples", "v1");
export const isWindows = process.platform === "win32";

/** A fresh folder for each call, all removed after the file's tests. The space in its name is on purpose. */
export function scratchFolders() {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), "mbtree test-")));
  afterAll(() => rmSync(parent, { recursive: true, force: true }));
  return (files = {}) => {
    const folder = mkdtempSync(join(parent, "t"));
    if (typeof files === "string") {
      cpSync(files, folder, { recursive: true });
    } else {
      writeFiles(folder, files);
    }
    return folder;
  };
}

/** Objects are written as JSON, which is YAML too. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, path), isRaw ? content : JSON.stringify(content, null, 1));
  }
}

export function readFiles(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/"));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

export function readYaml(...path) {
  return load(readFileSync(join(...path), "utf8"));
}

export function replaceIn(file, from, to) {
  const text = readFileSync(file, "utf8");
  if (text.replace(from, to) === text) throw new Error(`${file} does not hold ${from}`);
  writeFileSync(file, text.replace(from, to));
}

/** Runs the built command on Node. */
export function mbtree(args, options = {}) {
  const { status, stdout, stderr } = spawnSync("node", [CLI, ...args], { encoding: "utf8", ...options });
  return { status, stdout, stderr };
}

/** The same without blocking, for tests that serve or signal the command while it runs. */
export function startMbtree(args, options = {}) {
  const child = spawn("node", [CLI, ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const done = new Promise((resolve) => child.on("close", (status, signal) => resolve({ status, signal, ...output })));
  return { child, done };
}
