import { asMap, omit, pathText } from "../base/data.js";
import { utf16Encoding } from "../base/encoding.js";
import type { ProgressOptions } from "../base/progress.js";
import { someOf } from "../base/text.js";
import { forEachFile, locate, type Source } from "../files/source.js";
import { YamlError } from "../yaml/error.js";
import { patchYaml } from "../yaml/patch.js";
import { decodeYaml, parseYaml, readYaml } from "../yaml/read.js";
import { toEntity } from "./entity.js";
import { describe, Outline } from "./outline.js";
import { CONNECTION_KEYS, findSecrets } from "./secrets.js";
import { type Selection, select } from "./selection.js";
import { isEntityFile, SETTINGS_FILE } from "./tree.js";

const PUBLIC_LINK_KEYS = ["public_uuid", "made_public_by_id"];

/** What is in a content tree, from one pass over its files. */
export interface Survey {
  outline: Outline;
  /** Files that do not parse. */
  broken: Map<string, YamlError>;
  /** The keys that hold secrets, by file. */
  secrets: Map<string, string[]>;
}

export async function survey(tree: Source, options: ProgressOptions, isWanted = isEntityFile): Promise<Survey> {
  const found: Survey = { outline: new Outline(), broken: new Map(), secrets: new Map() };
  const paths = tree.paths.filter((path) => path === SETTINGS_FILE || isWanted(path));
  await forEachFile(paths, "Reading", options, (path) => {
    try {
      const data = readYaml(locate(tree, path), tree.read(path));
      const entity = path === SETTINGS_FILE ? undefined : toEntity(path, data);
      if (entity) found.outline.add(entity);
      const secrets = findSecrets(path === SETTINGS_FILE ? "Setting" : entity?.model.name, asMap(data));
      if (secrets.length > 0) found.secrets.set(path, secrets.map(pathText));
    } catch (error) {
      if (!(error instanceof YamlError)) throw error;
      found.broken.set(path, error);
    }
  });
  return found;
}

export interface Selected {
  /** The chosen files, as they are to be written. */
  tree: Source;
  outline: Outline;
  warnings: string[];
}

/** Whether an unreadable file may hold connection details that the user asked to leave out. */
export function mayLeakSecrets(tree: Source, path: string, { databaseSecrets }: Selection): boolean {
  return databaseSecrets === false && path.startsWith("databases/") && tree.read(path).includes("details");
}

/** Applies export options to a tree. Files that do not parse stay, since nothing says what they are. */
export function applySelection(
  tree: Source,
  { outline, broken, secrets }: Survey,
  selection: Selection,
  chosen = select(outline, selection),
): Selected {
  const hasSettings = selection.settings !== false && !selection.only?.length && tree.paths.includes(SETTINGS_FILE);
  const named = new Set([...chosen].flatMap((summary) => summary.sideFiles ?? []));
  const sideFiles = new Set(tree.paths.filter((path) => named.has(path)));
  const paths = new Set([...Array.from(chosen, ({ path }) => path), ...sideFiles, ...broken.keys()]);
  if (hasSettings) {
    paths.add(SETTINGS_FILE);
  } else {
    paths.delete(SETTINGS_FILE);
  }
  const databases =
    selection.databaseSecrets === false ? [...chosen].filter(({ model }) => model.name === "Database") : [];
  const warnings: string[] = [];
  for (const path of broken.keys()) {
    if (mayLeakSecrets(tree, path, selection) && paths.delete(path)) {
      warnings.push(`Left out ${path}, because its connection details cannot be taken out.`);
    }
  }
  const absent = [...named].filter((path) => !sideFiles.has(path));
  if (absent.length > 0) warnings.push(`The import needs ${someOf(absent)}, which ${tree.name} does not have.`);
  const shared = [...chosen].filter(
    ({ claims }) => selection.publicLinks === false && claims?.some(({ key }) => key === "public_uuid"),
  );
  const stripped = new Map([
    ...databases.map(({ path }) => [path, CONNECTION_KEYS] as const),
    ...shared.map(({ path }) => [path, PUBLIC_LINK_KEYS] as const),
  ]);

  const read = (path: string): Buffer => {
    const bytes = tree.read(path);
    if (broken.has(path) || sideFiles.has(path) || !(stripped.has(path) || utf16Encoding(bytes))) return bytes;
    const text = decodeYaml(bytes);
    return Buffer.from(
      stripped.has(path) ? patchYaml(path, text, omit(asMap(parseYaml(text)), stripped.get(path) ?? [])) : text,
    );
  };

  for (const [path, keys] of secrets) {
    if (!paths.has(path) || stripped.has(path)) continue;
    const remedy = path.startsWith("databases/") ? " --no-database-secrets leaves connection details out." : "";
    warnings.push(`${path} holds a secret in clear text (${keys.join(", ")}).${remedy}`);
  }
  const outside = new Set([...chosen].flatMap((summary) => outline.targets(summary, ({ role }) => role === "use")));
  for (const summary of outside) {
    if (summary.model.group === "collections" && !paths.has(summary.path)) {
      warnings.push(
        `The ${summary.noun} "${summary.name}" is needed but not selected, so the target must have it already.`,
      );
    }
  }
  const kept = [...chosen].filter(({ archived }) => archived && selection.archived === false);
  if (kept.length > 0) {
    warnings.push(`Archived, and kept because other items need them: ${someOf(kept.map(describe))}.`);
  }
  return {
    tree: { ...tree, paths: [...paths].sort(), read },
    outline,
    warnings,
  };
}
