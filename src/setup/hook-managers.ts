import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Repository, textOf } from "./repository.js";

/** A tool, such as husky, that generates git's hooks from its configuration file. */
export interface HookManager {
  name: string;
  /** Where the user adds a command. */
  file: string;
  /** Tells the user what to add to `file` to run a shell command. */
  entry(command: string): string;
}

const json = JSON.stringify;
export const asScript = (command: string): string => `this line: ${command}`;
const asJson = (command: string): string => `this "pre-commit" command, joined by && to any other: ${json(command)}`;

const MANAGERS = [
  {
    name: "lefthook",
    files: ["lefthook", ".lefthook", ".config/lefthook"].flatMap((name) => [`${name}.yml`, `${name}.yaml`]),
    entry: (command: string): string => `this line, under pre-commit and commands: mbtree: {run: ${json(command)}}`,
  },
  {
    name: "pre-commit",
    files: [".pre-commit-config.yaml"],
    entry: (command: string): string =>
      "this line, under repos: - {repo: local, hooks: [{id: mbtree, name: mbtree, language: system, " +
      `pass_filenames: false, always_run: true, entry: sh -c, args: [${json(command)}]}]}`,
  },
  {
    name: "simple-git-hooks",
    files: [".simple-git-hooks", "simple-git-hooks"].flatMap((name) => [`${name}.json`, `${name}.js`, `${name}.cjs`]),
    entry: asJson,
  },
  { name: "husky", files: [".huskyrc", ".huskyrc.json", ".huskyrc.js", "husky.config.js"], entry: asJson },
];

/** Finds a manager by its configuration, even if it is not installed yet: installing it would replace our hook. */
export function findHookManager({ root, folder }: Repository, hook: string): HookManager | undefined {
  // Husky 9 points git at .husky/_, and versions 5 to 8 at .husky.
  const huskyFolder = [dirname(hook), dirname(dirname(hook))].find((path) => basename(path) === ".husky");
  if (huskyFolder) return { name: "husky", file: join(huskyFolder, "pre-commit"), entry: asScript };
  for (const place of [root, folder]) {
    for (const { name, files, entry } of MANAGERS) {
      const file = files.map((path) => join(place, path)).find(existsSync);
      if (file) return { name, file, entry };
      const manifest = join(place, "package.json");
      if (new RegExp(`"${name}"\\s*:\\s*\\{`).test(textOf(manifest))) return { name, file: manifest, entry: asJson };
    }
    const script = join(place, ".husky/pre-commit");
    if (existsSync(dirname(script))) return { name: "husky", file: script, entry: asScript };
  }
  return undefined;
}
