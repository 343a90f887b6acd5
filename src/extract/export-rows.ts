import { compareText, type Data, detach, pickPresent } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { isKey, type Key, keyText, tableOf } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import type { Entity } from "../content/entity.js";
import { findContent, forEachEntity, noContent } from "../content/tree.js";
import { openStream } from "../files/input.js";
import type { Source } from "../files/source.js";
import { exactJson } from "../json/write.js";
import { fieldFacts } from "../warehouse/rows/field-facts.js";
import { type FileKind, jsonRows, type Rows, SECTIONS } from "../warehouse/rows/sections.js";

// An export's data model, as the rows that the metadata endpoint would give for it.

interface Row {
  /** The keys of its table, its field and any parent fields. The row is left out if one of them is inactive. */
  needs: string[];
  order: string;
  json: string;
}

function toRow({ model, data }: Entity, key: Key): [section: string, row: Data] | undefined {
  switch (model.name) {
    case "Database":
      return ["databases", { name: key[0], ...pickPresent(data, ["engine"]) }];
    case "Table":
      return [
        "tables",
        pickPresent({ ...data, db_id: key[0], schema: key[1] || null, name: key[2] }, [
          "db_id",
          "name",
          "schema",
          "description",
        ]),
      ];
    case "Field": {
      const links = {
        parent_id: key.length > 4 ? key.slice(0, -1) : null,
        fk_target_field_id: isKey(data.fk_target_field_id) ? data.fk_target_field_id : null,
      };
      return ["fields", { table_id: tableOf(key), ...fieldFacts({ ...data, name: key.at(-1) }), ...links }];
    }
    case "FieldValues":
      return [
        "field_values",
        { field_id: key, values: [], ...pickPresent(data, ["values", "human_readable_values", "has_more_values"]) },
      ];
    default:
      return undefined;
  }
}

export async function exportRows(source: Source, kind: FileKind, options: ProgressOptions): Promise<Rows> {
  const tree = findContent(source);
  if (!tree) throw noContent(source.name);
  const sections = new Map<string, Row[]>(SECTIONS[kind].map((section) => [section, []]));
  const inactive = new Set<string>();
  const described = new Set<string>();
  const mentioned = new Set<string>();
  await forEachEntity(tree, options, (entity) => {
    const key = entity.id;
    const [section, row] = (typeof key !== "string" && toRow(entity, key)) || [];
    if (typeof key === "string" || !section) return;
    if (entity.data.active === false) inactive.add(keyText(key));
    (section === "databases" ? described : mentioned).add(keyText(key.slice(0, 1)));
    const needs = key.slice(2).map((_, index) => keyText(key.slice(0, index + 3)));
    const order = `${needs[0]}${String(entity.data.position ?? 0).padStart(9, "0")}${keyText(key)}`;
    sections.get(section)?.push({ needs, order: detach(order), json: detach(exactJson(row)) });
  });
  if ([...sections.values()].every((rows) => rows.length === 0)) {
    const [what, flag] =
      kind === "metadata" ? ["data model", "without --no-data-model"] : ["field values", "with --include-field-values"];
    throw new MbtreeError(`${tree.name} holds no ${what}. Export it again ${flag}.`);
  }
  // A Remote Sync tree has tables without their database.
  for (const database of mentioned) {
    const json = JSON.stringify({ name: JSON.parse(database)[0], engine: null });
    if (!described.has(database)) sections.get("databases")?.push({ needs: [], order: database, json });
  }

  async function* json(): AsyncGenerator<Buffer> {
    for (const [index, [section, all]] of [...sections].entries()) {
      const rows = all
        .filter(({ needs }) => !needs.some((key) => inactive.has(key)))
        .sort((a, b) => compareText(a.order, b.order));
      yield Buffer.from(`${index ? "]," : "{"}"${section}":[`);
      for (const [number, row] of rows.entries()) yield Buffer.from(number ? `,${row.json}` : row.json);
    }
    yield Buffer.from("]}");
  }
  const partial = [...mentioned]
    .filter((database) => !described.has(database))
    .map((database) => JSON.parse(database)[0]);
  return { ...jsonRows(await openStream(tree.name, json()), kind), partial };
}
