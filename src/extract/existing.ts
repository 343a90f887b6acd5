import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { asMap, type Data, isMap, omit } from "../base/data.js";
import type { Step } from "../files/apply.js";
import { readTreePath } from "../warehouse/layout.js";
import { tryYaml } from "../yaml/read.js";
import { yamlEntry } from "../yaml/write.js";

// Protects what is in existing files from being lost in an extraction.

/** Describes a file that extraction must not replace: valid YAML of another kind. A damaged file may be replaced. */
export function otherKind(_path: string, bytes: Buffer): string | undefined {
  const isOurs = !bytes.includes("serdes/meta") && /^(?:name|field_id):/m.test(bytes.toString("latin1"));
  const data = isOurs ? undefined : tryYaml(bytes);
  if (!isMap(data)) {
    return undefined;
  }
  if ("serdes/meta" in data) {
    return "a file of a serialization export";
  }
  return ["name", "db_id", "engine", "field_id"].some((key) => key in data) ? undefined : "not a metadata file";
}

/** What the input has no data for, so that existing files keep it. */
export interface MissingFromInput {
  tables: boolean;
  fields: boolean;
  /** The files of databases that the input only mentions. */
  databases: Set<string>;
}

function spell(data: Data): string {
  return Object.entries(data)
    .map(([key, value]) => yamlEntry(key, value, ""))
    .join("");
}

/** Completes a step with what the input lacks, from the existing file. Returns no step if that file should stay. */
export function withExistingParts(root: string, step: Step, missing: MissingFromInput): Step[] {
  const { path, content } = step;
  const isPartial = missing.tables || missing.fields ? readTreePath(path)?.role === "table" : false;
  if (!(isPartial || missing.databases.has(path)) || !existsSync(join(root, path))) {
    return [step];
  }
  const bytes = readFileSync(join(root, path));
  const old = tryYaml(bytes);
  if (otherKind(path, bytes)) {
    return [step];
  }
  if (!isPartial || !isMap(old) || !Array.isArray(old.fields)) {
    return [];
  }
  const fresh = asMap(tryYaml(Buffer.from(content ?? "")));
  const head = omit(missing.tables ? old : fresh, ["fields"]);
  return [{ path, content: spell({ ...head, fields: missing.fields ? old.fields : fresh.fields }) }];
}
