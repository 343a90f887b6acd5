/**
 * How much of a list a source has: of an instance's databases, a database's tables, or the columns of a table or a
 * result. Only "all" proves that something which is not listed does not exist.
 */
export type Coverage = "all" | "probably all" | "some" | "none";

/** Whether the list is complete enough to work out column names. Refusing an import takes "all". */
export function looksComplete(coverage: Coverage): boolean {
  return coverage === "all" || coverage === "probably all";
}
