import { appendFileSync, createReadStream, createWriteStream, writeFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { asList, asMap, type Data, detached, mapsIn, pickPresent } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { dotted, type Key } from "../base/keys.js";
import { count } from "../base/text.js";
import { exactJson } from "../json/write.js";
import { type Filters, keyFilter } from "../warehouse/filter.js";
import { fieldFacts } from "../warehouse/rows/field-facts.js";
import { getJson, getRows, inParallel, unexpected } from "./client.js";
import type { Connection } from "./connection.js";
import { ResponseError } from "./errors.js";

// Builds `table_metadata.json` and `field_values.json` from the endpoints that every edition has.

const FIELDS_AT_A_TIME = 200;

/** A field whose values Metabase keeps a list of. */
export interface ListedField {
  id: unknown;
  key: Key;
}

/** Starts a file with `start`, which ends in an open JSON list, and returns a function that appends rows to it. */
function rowAppender(file: string, start: string): (rows: Data[]) => void {
  writeFileSync(file, start);
  let comma = "";
  return (rows) => {
    if (rows.length === 0) return;
    appendFileSync(file, comma + rows.map(exactJson).join(","));
    comma = ",";
  };
}

/** Writes a `table_metadata.json`. Keys are picked one by one, so that connection details cannot slip in. */
export async function pullTablesByRest(
  connection: Connection,
  file: string,
  { database: globs }: Filters,
): Promise<ListedField[]> {
  const all: Data[] = [];
  await getRows(connection, "api/database", (row) => all.push(row));
  const isWanted = keyFilter({ database: globs });
  const databases = all.filter(
    ({ name, is_audit, is_saved_questions }) => !is_audit && !is_saved_questions && isWanted([`${name}`]),
  );
  const addTables = rowAppender(
    file,
    `{"databases":${exactJson(databases.map((row) => pickPresent(row, ["id", "name", "engine"])))},"tables":[`,
  );
  const addFields = rowAppender(`${file}.fields`, '],"fields":[');
  const listed: ListedField[] = [];
  for (const database of databases) {
    const addTable = (table: Data): void => {
      if (table.active === false || table.visibility_type) return;
      const row = pickPresent({ ...table, db_id: database.id, schema: table.schema || null }, [
        "id",
        "db_id",
        "name",
        "schema",
        "description",
      ]);
      const fields = mapsIn(table.fields).filter(
        (field) => field.active !== false && field.visibility_type !== "sensitive",
      );
      const key = [database.name, row.schema ?? null, table.name] as Key;
      addTables([row]);
      addFields(
        fields.map((field) => ({
          id: field.id,
          table_id: table.id,
          ...fieldFacts(field),
          ...pickPresent(field, ["parent_id", "fk_target_field_id"]),
        })),
      );
      listed.push(
        ...fields
          .filter(({ has_field_values: kind }) => kind === "list" || kind === "auto-list")
          .map(({ id, name }) => ({ id, key: detached([...key, `${name}`]) })),
      );
    };
    await getRows(connection, `api/database/${database.id}/metadata`, addTable, ["tables"]);
  }
  appendFileSync(`${file}.fields`, "]}\n");
  await pipeline(createReadStream(`${file}.fields`), createWriteStream(file, { flags: "a" }));
  return listed;
}

/** Undefined for a field that this user may not read, or that has gone since it was listed. */
async function valuesRow(connection: Connection, { id, key }: ListedField): Promise<Data | undefined> {
  try {
    const path = `api/field/${id}/values`;
    const answer = await getJson(connection, path);
    if (!Array.isArray(answer.values)) throw unexpected(path, answer);
    const pairs = answer.values.map(asList);
    const labels = pairs.some((pair) => pair.length > 1) ? pairs.map((pair) => pair[1]) : [];
    return {
      field_id: id,
      values: pairs.map((pair) => pair[0]),
      human_readable_values: labels,
      has_more_values: asMap(answer).has_more_values === true,
    };
  } catch (error) {
    if (error instanceof ResponseError && (error.status === 403 || error.status === 404)) return undefined;
    if (error instanceof MbtreeError) {
      error.message += ` (That is the field ${dotted(key)}; the filters can leave its table out.)`;
    }
    throw error;
  }
}

/** Writes a `field_values.json`, and returns warnings. */
export async function pullValuesByRest(connection: Connection, fields: ListedField[], file: string): Promise<string[]> {
  const addRows = rowAppender(file, '{"field_values":[');
  let done = 0;
  let refused = 0;
  for (let start = 0; start < fields.length; start += FIELDS_AT_A_TIME) {
    const rows: (Data | undefined)[] = [];
    await inParallel(fields.slice(start, start + FIELDS_AT_A_TIME), async (field, index) => {
      rows[index] = await valuesRow(connection, field);
      connection.onProgress?.({ task: "Fetching values", done: ++done, total: fields.length, unit: "requests" });
    });
    addRows(mapsIn(rows));
    refused += rows.length - mapsIn(rows).length;
  }
  appendFileSync(file, "]}\n");
  return refused > 0 ? [`The server would not give the values of ${count(refused, "field")}.`] : [];
}
