import { ambiguityFaults } from "./ambiguous.js";
import { clauseFaults } from "./clauses.js";
import { refuses, type SqlFault } from "./fault.js";
import { groupingFaults } from "./grouping.js";
import type { Level } from "./level.js";
import { typeFaults, unquotedDates } from "./misfits.js";

/** What the engine refuses in one `SELECT`. Its subqueries are levels of their own. */
export function faultsOf(level: Level): SqlFault[] {
  if (!refuses(level.trace.tables.engine, "malformed")) return [];
  return [ambiguityFaults, groupingFaults, clauseFaults, typeFaults, unquotedDates].flatMap((check) => check(level));
}
