import { isDeepStrictEqual } from "node:util";
import { asList, asMap, type Data, detach, isMap, mapsIn, omit } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { isKey, type Key, keyText, tableOf, tableText } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { indexIn } from "../base/sorted.js";
import { Keyed } from "../compare/compare.js";
import { keyedValues, withoutBlanks } from "../compare/normalize.js";
import type { ModelName } from "../content/model-name.js";
import { modelNamed } from "../content/models.js";
import { locate, type Source } from "../files/source.js";
import { type FileRole, keyOfDocument, readTreePath } from "../warehouse/layout.js";
import type { Part } from "../warehouse/tree.js";
import { fieldKey } from "../warehouse/warehouse.js";
import { readYaml } from "../yaml/read.js";
import type { Change } from "./changes.js";
import { pairUp, type Sides } from "./pair.js";
import { changeBetween, type Subject } from "./record.js";
import { markRenames, type RenameClues, renameCluesOf } from "./renames.js";
import { isReordering } from "./reordering.js";
import { columnSummary, tableSummary } from "./summary.js";

interface TreeFile {
  identity: string;
  role: FileRole;
  key: Key;
  path: string;
  data: Data;
}

const PART_OF_ROLE = { database: "databases", table: "tables", values: "values" } as const;
const MODEL_OF_ROLE = { database: "Database", table: "Table", values: "FieldValues" } as const;

function readTreeFile(source: Source, path: string, other?: Source): TreeFile | undefined {
  const role = readTreePath(path)?.role as FileRole;
  const data = asMap(readYaml(locate(source, path), source.read(path)));
  const key = keyOfDocument(role, data);
  if (key) return { identity: keyText(key), role, key: JSON.parse(keyText(key)), path, data };
  // Skipping a damaged table file would report the table as dropped.
  const isValidInOther = other && indexIn(other.paths, path) >= 0 && readTreeFile(other, path);
  if (isValidInOther || "db_id" in data || "field_id" in data) {
    throw new MbtreeError(`${locate(source, path)} is not a complete ${role} file. Run mbtree validate.`);
  }
  return undefined;
}

function subjectOf(model: ModelName, key: Key, file: string): Subject {
  return { model, id: key, name: key.at(-1) ?? "", noun: modelNamed(model).noun, file };
}

function factsWithoutFields({ role, data }: TreeFile): Data {
  const facts = omit(data, ["name", "schema", "db_id", "field_id", "fields"]);
  if (role !== "values") return withoutBlanks(facts);
  const items = asList(data.values);
  const isLabelled =
    items.every((item) => isMap(item) && "value" in item) && mapsIn(items).some((item) => "label" in item);
  return { ...facts, values: keyedValues(isLabelled ? mapsIn(items) : items.map((value) => ({ value }))) };
}

function fieldsOf({ key, data }: TreeFile): Map<string, unknown> {
  const sameKey = (link: unknown): unknown => (Array.isArray(link) ? JSON.parse(keyText(link)) : link);
  const entries = mapsIn(data.fields).map((field) => {
    // A parent in the same table is part of the key.
    const isParentInTable = isKey(field.parent_id) && tableText(field.parent_id) === keyText(key);
    const facts = {
      ...field,
      parent_id: isParentInTable ? undefined : field.parent_id,
      fk_target_field_id: sameKey(field.fk_target_field_id),
    };
    const effective = field.effective_type === field.base_type && { effective_type: undefined };
    return [keyText(fieldKey(tableOf(key), field)), withoutBlanks({ ...facts, ...effective })] as const;
  });
  return new Keyed(entries, false).items;
}

function fieldChanges(before: TreeFile, after: TreeFile, clues: Map<Change, RenameClues>): Change[] {
  const [old, current] = [before, after].map(fieldsOf) as Sides<Map<string, Data>>;
  return [...new Set([...old.keys(), ...current.keys()])].flatMap((text) => {
    if (isDeepStrictEqual(old.get(text), current.get(text))) return [];
    const key = JSON.parse(text.replace(/ #\d+$/, ""));
    const addedOrRemoved = old.has(text) && current.has(text) ? undefined : (old.get(text) ?? current.get(text));
    const subject = {
      ...subjectOf("Field", key, after.path),
      summary: addedOrRemoved && columnSummary(addedOrRemoved),
    };
    const changes = changeBetween(subject, old.get(text), current.get(text));
    if (addedOrRemoved) clues.set(changes[0] as Change, renameCluesOf(addedOrRemoved));
    return changes;
  });
}

/** An added or dropped table is one change, not one for each of its columns. */
export async function diffMetadata(
  sources: Sides<Source>,
  silentOn: Part[],
  options: ProgressOptions,
): Promise<Change[]> {
  const changes: Change[] = [];
  const clues = new Map<Change, RenameClues>();
  await pairUp<TreeFile>(
    sources,
    {
      includes(path) {
        const role = readTreePath(path)?.role;
        return role !== undefined && !silentOn.includes(PART_OF_ROLE[role]);
      },
      isSame: isReordering,
      read: (side, path) => readTreeFile(sources[side], path, sources[1 - side]),
      compare(before, after) {
        const { role, key, path, data } = (after ?? before) as TreeFile;
        const isAddedOrRemovedTable = role === "table" && !(before && after);
        const subject = {
          ...subjectOf(MODEL_OF_ROLE[role], key, path),
          summary: isAddedOrRemovedTable ? tableSummary(data) : undefined,
        };
        const [change] = changeBetween(
          subject,
          before && factsWithoutFields(before),
          after && factsWithoutFields(after),
        );
        if (change) changes.push(change);
        if (change && isAddedOrRemovedTable) {
          clues.set(change, { columns: mapsIn(data.fields).map(({ name }) => detach(`${name}`)) });
        }
        if (role === "table" && before && after && !silentOn.includes("fields")) {
          for (const change of fieldChanges(before, after, clues)) changes.push(change);
        }
      },
    },
    options,
  );
  markRenames(changes, clues);
  return changes;
}
