import { type Data, mapsIn } from "../../base/data.js";
import type { Reader } from "./reader.js";
import type { Rows } from "./rows.js";

/** Fetches the databases, tables and fields: all of them to keep, or else those that content mentions. */
export async function fetchDataModel(reader: Reader, rows: Rows, isWanted: boolean): Promise<void> {
  const isKept = (database: number | undefined): boolean =>
    isWanted && rows.all("Database").get(database ?? 0)?.isSetApart === false;
  const takeDatabase = (row: Data): void => {
    rows.know("Database", row);
    if (isKept(Number(row.id))) rows.keep("Database", row);
  };
  const takeTable = (row: Data): void => rows[isKept(Number(row.db_id)) ? "keep" : "know"]("Table", row);
  const takeField = (row: Data): void =>
    rows[isKept(rows.all("Table").get(Number(row.table_id))?.home) ? "keep" : "know"]("Field", row);

  await reader.list("database", (row) => row.is_saved_questions || takeDatabase(row));
  await reader.probeAll("database", rows.missing("Database"), takeDatabase);
  const databases = [...rows.all("Database").keys()].filter((id) => isKept(id) || rows.mentioned("Database").has(id));
  await reader.each("Fetching databases", databases, async (id) => {
    const takeWhole = (table: Data): void => {
      takeTable({ ...table, db_id: id });
      for (const field of mapsIn(table.fields)) takeField({ ...field, table_id: table.id });
    };
    const path = `database/${id}/metadata?include_hidden=true`;
    if (!(await reader.list(path, takeWhole, ["tables"]))) {
      reader.failures.push(`the tables of ${rows.all("Database").get(id)?.name}`);
    }
  });

  // Inactive tables and fields are in no list.
  const fields: Data[] = [];
  await reader.probeAll("field", rows.missing("Field"), (row) => {
    fields.push(row);
    rows.mentioned("Table").add(Number(row.table_id));
  });
  await reader.probeAll("table", rows.missing("Table"), takeTable);
  for (const field of fields) takeField(field);
}

export async function fetchUsers(reader: Reader, rows: Rows): Promise<void> {
  const take = ({ id, email }: Data): unknown => typeof email === "string" && rows.users.set(Number(id), email);
  if (rows.missing("User").length > 0) await reader.tryList("user?status=all", take);
  await reader.probeAll("user", rows.missing("User"), take);
}
