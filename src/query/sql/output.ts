import { type Output, type OutputColumn, ownersOf, type SqlColumn, withInputs } from "./relation.js";
import type { Trace } from "./trace.js";

const MAX_POSTGRES_BYTES = 63;

function isPlain(column: SqlColumn): boolean {
  let source: SqlColumn | undefined = column;
  const seen = new Set<SqlColumn>();
  while (source?.inputs && source.isPlain && !seen.has(source)) {
    seen.add(source);
    source = source.inputs[0];
  }
  return source !== undefined && !source.inputs;
}

/** Empty where a name is not known. Some engines number the columns that have none. */
function reportedNames({ result, tables: { engine } }: Trace): string[] {
  let unnamed = 0;
  return result.columns.map(({ name, site }, index) => {
    if (engine.family === "postgresql" && Buffer.byteLength(name) > MAX_POSTGRES_BYTES) {
      return Buffer.from(name)
        .toString("utf8", 0, MAX_POSTGRES_BYTES)
        .replace(/\ufffd$/, "");
    }
    if (name || !site || result.open.length > 0) return name;
    if (engine.family === "bigquery") return `f${unnamed++}_`;
    return engine.family === "trino" ? `_col${index}` : "";
  });
}

function whyUnknown({ result, tables: { engine } }: Trace, names: string[]): string | undefined {
  if (result.flaw) return result.flaw;
  if (result.open.length > 0) return "it passes on the columns of something whose columns are not all known";
  if (names.includes("")) return "the engine chooses the name of a column that has no alias";
  if (engine.family === "clickhouse" && new Set(names).size < names.length) {
    return "the engine qualifies the names that it repeats";
  }
  const isFoldable = ({ site }: SqlColumn): boolean => {
    const { value = "", isQuoted } = site?.alias ?? site?.head ?? {};
    return !isQuoted && /[a-z]/.test(value) && /[A-Z]/.test(value);
  };
  const isCaseOpen = engine.family === "unknown" && engine.reports === "any" && result.columns.some(isFoldable);
  return isCaseOpen ? "without metadata, the case of its names is not known" : undefined;
}

/** What a query returns, in plain data. */
export function outputOf(trace: Trace): Output {
  const names = reportedNames(trace);
  const columns = trace.result.columns.flatMap((column, index): OutputColumn[] => {
    const name = names[index];
    if (!name) return [];
    const sources = ownersOf([...withInputs([column])].filter(({ inputs }) => !inputs));
    const isStarred = !column.site && column.fields.length + (column.borrowed?.length ?? 0) > 0;
    return [{ name, ...sources, isPlain: isPlain(column), isStarred }];
  });
  return { columns, unknown: whyUnknown(trace, names) };
}
