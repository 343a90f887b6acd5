import { type Data, mapsIn } from "../../base/data.js";
import { count, someOf } from "../../base/text.js";
import type { Reader } from "./reader.js";
import type { Rows } from "./rows.js";

const ALL_FIELDS = "include_hidden_fields=true&include_sensitive_fields=true";

/**
 * Fetches databases, tables and fields. With `isWanted` they are exported; without it, they only serve to resolve the
 * references in content. Returns warnings.
 */
export async function fetchDataModel(reader: Reader, rows: Rows, isWanted: boolean): Promise<string[]> {
  const isKept = (database: number | undefined): boolean =>
    isWanted && rows.all("Database").get(database ?? 0)?.isLeftOutOfExports === false;
  const takeDatabase = (row: Data): void => {
    rows.register("Database", row);
    if (isKept(Number(row.id))) rows.keep("Database", row);
  };
  const takeTable = (row: Data): void => rows[isKept(Number(row.db_id)) ? "keep" : "register"]("Table", row);
  const takeField = (row: Data): void =>
    rows[isKept(rows.all("Table").get(Number(row.table_id))?.home) ? "keep" : "register"]("Field", row);

  await reader.list("database", (row) => row.is_saved_questions || takeDatabase(row));
  await reader.probeAll("database", rows.missing("Database"), takeDatabase);
  const databases = [...rows.all("Database").keys()].filter((id) => isKept(id) || rows.mentioned("Database").has(id));
  await reader.each("Fetching databases", databases, async (id) => {
    const takeWithFields = (table: Data): void => {
      takeTable({ ...table, db_id: id });
      for (const field of mapsIn(table.fields)) takeField({ ...field, table_id: table.id });
    };
    const path = `database/${id}/metadata?include_hidden=true`;
    if (!(await reader.list(path, takeWithFields, ["tables"]))) {
      reader.failures.push(`the tables of ${rows.all("Database").get(id)?.name}`);
    }
  });

  // The database endpoint returns neither inactive tables nor display values. The table endpoint returns the active
  // fields with their display values.
  const asked = new Set<number>();
  const refused: string[] = [];
  const fetchTables = async (): Promise<void> => {
    await reader.probeAll("table", rows.missing("Table"), takeTable);
    const tables = rows.keptOf("Table").filter((id) => !asked.has(id));
    await reader.each("Fetching tables", tables, async (id) => {
      asked.add(id);
      const table = await reader.probe(`table/${id}/query_metadata?${ALL_FIELDS}`);
      if (!table) refused.push(`${rows.all("Table").get(id)?.name}`);
      for (const field of mapsIn(table?.fields)) takeField({ ...field, table_id: id });
    });
  };
  if (databases.some(isKept)) await reader.probeGaps("table", rows.all("Table"), takeTable);
  await fetchTables();

  // An inactive field can only be fetched by its id, so only those in use are. Each may refer to further fields.
  const tried = new Set<number>();
  for (let ids = rows.missing("Field"); ids.length > 0; ids = rows.missing("Field").filter((id) => !tried.has(id))) {
    const fields: Data[] = [];
    for (const id of ids) tried.add(id);
    await reader.probeAll("field", ids, (row) => {
      fields.push(row);
      rows.mentioned("Table").add(Number(row.table_id));
    });
    await fetchTables();
    for (const field of fields) takeField(field);
  }
  if (refused.length === 0) return [];
  return [
    `The server did not give the display values of ${count(refused.length, "table")}: ${someOf(refused.sort())}. Those in the tree stay.`,
  ];
}

export async function fetchUsers(reader: Reader, rows: Rows): Promise<void> {
  const take = ({ id, email }: Data): unknown => typeof email === "string" && rows.users.set(Number(id), email);
  if (rows.missing("User").length > 0) await reader.tryList("user?status=all", take);
  await reader.probeAll("user", rows.missing("User"), take);
}
