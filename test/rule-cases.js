// Loads the *.cases.yaml files in src/findings/rules, and applies them to the example company in memory.
// test/rule-cases.md describes the format. This is plain JavaScript, so that a script can import it too.
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { load } from "js-yaml";
import { z } from "zod";

const RULES_FOLDER = fileURLToPath(new URL("../src/findings/rules", import.meta.url));
const EXAMPLE_FOLDER = fileURLToPath(new URL("../examples/v1", import.meta.url));
const FOLDER_OF = { content: "content/", metadata: "databases/" };

const text = z.string();
const action = (keys) => z.strictObject({ file: text, ...keys });
const EDIT = z.union([
  action({ replace: text, with: text, everywhere: z.boolean().optional() }),
  action({ add: text, after: text.optional() }),
  action({ create: text }),
  action({ remove: z.literal(true) }),
  action({ moveTo: text }),
  action({ copyTo: text }),
  action({ saveAs: z.enum(["utf16le", "latin1"]) }),
  action({ isLink: z.literal(true) }),
]);
const EDITS = z.preprocess((edits) => [edits].flat(), z.array(EDIT));
const PASSING = z.strictObject({
  given: EDITS.default([]),
  edit: EDITS,
  tree: z.enum(["content", "metadata"]).default("content"),
  metadata: z.boolean().default(true),
  since: z.boolean().default(false),
  against: z.boolean().default(false),
});
const FAILING = PASSING.extend({
  says: text.min(1),
  also: text.optional(),
  line: z.union([text.min(1), z.number()]),
  in: text.optional(),
  category: text.optional(),
  tiedTo: z.enum(["path", "name"]).optional(),
});
const CASES_FILE = z.record(text, z.strictObject({ fails: z.record(text, FAILING), passes: z.record(text, PASSING) }));

/** Every case, in the order of its file, with its `rule`, its `name`, whether it `fails`, and its `source` file. */
export function loadCases() {
  const sources = readdirSync(RULES_FOLDER).filter((name) => name.endsWith(".cases.yaml"));
  return sources.sort().flatMap((source) => {
    const { data, error } = CASES_FILE.safeParse(
      load(readFileSync(join(RULES_FOLDER, source), "utf8"), { filename: source }),
    );
    if (error) throw new Error(`${source} does not follow test/rule-cases.md:\n${z.prettifyError(error)}`);
    return Object.entries(data).flatMap(([rule, { fails, passes }]) => [
      ...Object.entries(fails).map(([name, keys]) => ({ source, rule, name, fails: true, ...keys })),
      ...Object.entries(passes).map(([name, keys]) => ({ source, rule, name, fails: false, ...keys })),
    ]);
  });
}

/** The bytes of each file, by its path from examples/v1. A symbolic link has null. */
const EXAMPLE = new Map(
  readdirSync(EXAMPLE_FOLDER, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => [relative(EXAMPLE_FOLDER, path).replaceAll("\\", "/"), readFileSync(path)]),
);

function pathEndingIn(files, name) {
  const paths = [...files.keys()].filter((path) => `/${path}`.endsWith(`/${name}`));
  if (paths.length !== 1) throw new Error(`"${name}" must name one file, and names ${paths.length}.`);
  return paths[0];
}

function indented(lines, indent) {
  return lines.replace(/\n$/, "").replaceAll("\n", `\n${indent}`);
}

/** Both texts may have several lines, which take the indentation of the line where the match starts. */
function replaced(content, from, to) {
  const [firstLine] = from.split("\n");
  for (let at = content.indexOf(firstLine); at >= 0; at = content.indexOf(firstLine, at + 1)) {
    const [indent] = /^ */.exec(content.slice(content.lastIndexOf("\n", at) + 1));
    const old = indented(from, indent);
    if (content.startsWith(old, at)) {
      return content.slice(0, at) + indented(to, indent) + content.slice(at + old.length);
    }
  }
  return content;
}

function editedText(content, edit) {
  if (edit.everywhere) return content.replaceAll(edit.replace, () => edit.with);
  if (edit.replace) return replaced(content, edit.replace, edit.with);
  if (edit.after) return replaced(content, edit.after, `${edit.after.trimEnd()}\n${edit.add}`);
  return `${content}${edit.add.trimEnd()}\n`;
}

function bytesOf(content) {
  return Buffer.from(content.replace(/<(\d+) times (.)>/gu, (_, times, character) => character.repeat(times)));
}

function applyEdit(files, edit) {
  if ("create" in edit || edit.isLink) {
    files.set(edit.file, edit.isLink ? null : bytesOf(edit.create));
    return;
  }
  const path = pathEndingIn(files, edit.file);
  const bytes = files.get(path);
  if (edit.remove || edit.moveTo) files.delete(path);
  if (edit.moveTo || edit.copyTo) files.set(edit.moveTo ?? edit.copyTo, bytes);
  if (edit.saveAs) files.set(path, Buffer.from(`${edit.saveAs === "utf16le" ? "\ufeff" : ""}${bytes}`, edit.saveAs));
  if ("replace" in edit || "add" in edit) {
    files.set(path, bytesOf(editedText(`${bytes}`, edit)));
    if (files.get(path).equals(bytes)) throw new Error(`${path} does not hold: ${edit.replace ?? edit.after}`);
  }
}

export function applyEdits(files, edits) {
  const result = new Map(files);
  for (const edit of edits) applyEdit(result, edit);
  return result;
}

/** The files `before` a case's edit, which are the healthy YAML, and `after` it. */
export function filesOf({ given, edit }) {
  const before = applyEdits(EXAMPLE, given);
  return { before, after: applyEdits(before, edit) };
}

/** The path from examples/v1 of a finding's file. */
export function pathOf({ tree }, { file }) {
  return FOLDER_OF[tree] + file;
}

function treeOf(files, kind) {
  const folder = FOLDER_OF[kind];
  const read = (path) => files.get(folder + path);
  const all = [...files.keys()].filter((path) => path.startsWith(folder)).map((path) => path.slice(folder.length));
  const paths = all.filter(read).sort();
  return { kind, source: { name: kind, paths, links: all.filter((path) => !read(path)), read } };
}

/**
 * Gives a function that validates files as a case asks. The caller passes the engine, since a test imports it from
 * src/ and a script from dist/.
 */
export function caseValidator({ examine, resultOf, inventoryOf }) {
  async function stateOf(ruleCase, files) {
    const inventory = (of, kind) => inventoryOf(treeOf(of, kind), {});
    const hasMetadata = ruleCase.metadata && ruleCase.tree === "content";
    return {
      tree: treeOf(files, ruleCase.tree),
      metadata: hasMetadata ? (await inventory(files, "metadata")).warehouse : undefined,
      against: ruleCase.against ? await inventory(filesOf(ruleCase).before, "content") : undefined,
    };
  }
  return async (ruleCase, files, { earlier = ruleCase.since ? filesOf(ruleCase).before : undefined, rules } = {}) =>
    resultOf(await examine(await stateOf(ruleCase, files), earlier && (await stateOf(ruleCase, earlier)), { rules }));
}
