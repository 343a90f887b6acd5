import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { findCycles } from "../src/base/graph";
import { ROOT, readFiles } from "./helpers";

const page = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
const layers = Array.from(page.matchAll(/^\| (`\w+\/`.*?) \|/gm), ([, names]) => names.match(/\w+/g));
const folderOf = (path) => path.split("/")[0];
const rank = (path) => layers.findIndex((names) => names.includes(folderOf(path)));

const sources = Object.entries(readFiles(join(ROOT, "src"))).filter(([path]) => !path.includes(".test."));
const imports = sources.flatMap(([from, text]) =>
  Array.from(text.matchAll(/(import type [^;"]*)?"(\.\.?\/[^"]*)\.js"/g), ([, types, name]) => ({
    from,
    to: posix.join(posix.dirname(from), `${name}.ts`),
    isOfTypes: types !== undefined,
  })),
);

test("imports point down the architecture's list", () => {
  expect([...layers.flat(), "index.ts"].sort()).toEqual(readdirSync(join(ROOT, "src")).sort());
  expect(imports.filter(({ from, to }) => rank(to) < rank(from))).toEqual([]);
});

test("no files import each other in a circle", () => {
  const importsOf = (path) => imports.filter(({ from }) => from === path).map(({ to }) => to);
  expect(
    findCycles(
      sources.map(([path]) => path),
      importsOf,
    ),
  ).toEqual([]);
});

test("a job imports another only through the file that runs it, apart from types", () => {
  const jobs = layers.find((names) => names.includes("diff"));
  const library = Object.fromEntries(sources)["index.ts"];
  const runners = Array.from(library.matchAll(/^export \{[^}]*\} from "\.\/(.*)\.js"/gm), ([, name]) => `${name}.ts`);
  const between = imports.filter(
    ({ from, to }) => folderOf(from) !== folderOf(to) && [from, to].every((path) => jobs.includes(folderOf(path))),
  );
  expect(between).not.toBeEmpty();
  expect(between.filter(({ to, isOfTypes }) => !isOfTypes && !runners.includes(to))).toEqual([]);
});

test("only the command sets V8 flags, since they change the whole process", () => {
  const setters = sources.filter(([, text]) => text.includes("setFlagsFromString"));
  expect(setters.map(([path]) => path).filter((path) => folderOf(path) !== "cli")).toEqual([]);
});
