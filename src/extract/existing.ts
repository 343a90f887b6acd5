import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { asMap, type Data, isMap, omit } from "../base/data.js";
import type { Step } from "../files/apply.js";
import { readTreePath } from "../warehouse/layout.js";
import { tryYaml } from "../yaml/read.js";
import { yamlEntry } from "../yaml/write.js";

// What extraction must not take from the files that are there already.

/** A damaged file is ours to repair; a sound document about something else is not. */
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

/** The parts of a table's file that the input says nothing about. */
export interface Silence {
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

/** The step, with whatever the input is silent on taken from the existing file. None if that leaves it as it is. */
export function keepingTheRest(root: string, step: Step, silence: Silence): Step[] {
  const { path, content } = step;
  const isPartial = silence.tables || silence.fields ? readTreePath(path)?.role === "table" : false;
  if (!(isPartial || silence.databases.has(path)) || !existsSync(join(root, path))) {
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
  const head = omit(silence.tables ? old : fresh, ["fields"]);
  return [{ path, content: spell({ ...head, fields: silence.fields ? old.fields : fresh.fields }) }];
}
