import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { validate } from "../src/index";
import { CONTENT, edit, METADATA } from "./example";
import { readFiles, replaceIn } from "./helpers";

// Small faults to put into a copy of the example company's tree.

export const NOBODY = "nobodyHasThisEntityId";

export const swap = (file, from, to) => (tree) => replaceIn(join(tree, file), from, to);
export const change = (file, how) => (tree) => edit(tree, file, how);
export const append = (file, text) => (tree) => appendFileSync(join(tree, file), text);
export const remove = (file) => (tree) => rmSync(join(tree, file));
export const stage = (file, keys) => change(file, (data) => Object.assign(data.dataset_query.stages[0], keys));
export const recode = (file, encode) => (tree) =>
  writeFileSync(join(tree, file), encode(readFileSync(join(tree, file), "utf8")));

/** Gives a function that validates a damaged copy, and adds to each finding the text of its line. */
export function validatorOfDamage(scratch) {
  return async (damage, options = { metadata: METADATA }, from = CONTENT) => {
    const source = scratch(from);
    damage(source);
    const { findings } = await validate({ source, ...options });
    return findings.map((finding) => ({
      ...finding,
      text: readFiles(source)[finding.file].split("\n")[finding.line - 1],
    }));
  };
}
