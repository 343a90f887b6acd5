import type { Path } from "../base/data.js";

export type Severity = "error" | "warning";

/** `isShape` marks the rules that `validate-schema` applies. `docs/rules.md` explains each. */
function rule(
  severity: Severity,
  summary: string,
  isShape = false,
): { severity: Severity; summary: string; isShape: boolean } {
  return { severity, summary, isShape };
}

export const RULES = {
  "invalid-yaml": rule("error", "The server cannot parse the file", true),
  "merge-conflict": rule("error", "The file holds an unresolved merge conflict", true),
  "wrong-encoding": rule("error", "The file is not UTF-8", true),
  "file-too-large": rule("error", "The file is over the server's size limit"),
  "wrong-shape": rule("error", "A key is missing or has the wrong kind of value", true),
  "invalid-query": rule("error", "An MBQL clause has an unknown operator or wrong arguments", true),
  "retyped-scalar": rule("error", "Unquoted text would be read as a number, boolean or date", true),
  "malformed-id": rule("error", "An entity id is not 21 characters of A-Z, a-z, 0-9, _ and -", true),
  "mismatched-id": rule("error", "A file names itself in two different ways"),
  "duplicate-identity": rule("error", "Two things have one identity"),
  "missing-reference": rule("error", "A reference points at nothing"),
  "wrong-reference-kind": rule("error", "A reference points at the wrong kind of thing"),
  "reference-cycle": rule("error", "Things contain or are built on each other"),
  "missing-tab": rule("error", "A tile is on a tab that its dashboard does not have"),
  "collection-mismatch": rule("error", "A card is not in the collection of its dashboard or document"),
  "misplaced-file": rule("error", "A metadata file is not where its names put it"),
  "skipped-file": rule("warning", "The importer would skip the file"),
  "unknown-model": rule("warning", "The model is not one that mbtree knows"),
  "repeated-key": rule("warning", "A map has the same key twice"),
  "unquoted-timestamp": rule("warning", "A timestamp is not quoted"),
  "blank-entity-id": rule("warning", "Every import would create the entity again"),
  "raw-id": rule("warning", "A numeric id means something else on another instance"),
  "deleted-reference": rule("warning", "The export has nulls in place of something deleted"),
  "stale-column": rule("warning", "Cached result columns name something that is gone"),
  "missing-parameter": rule("warning", "A mapping names a parameter that does not exist"),
  "undefined-tag": rule("warning", "SQL uses a tag that has no definition"),
  "undefined-name": rule("warning", "A query uses a custom column or a join that it does not define"),
  "mixed-databases": rule("warning", "A query uses something that is on another database"),
  "misspelt-key": rule("warning", "The server ignores a key that is close to one it knows"),
  "unknown-sql-name": rule("warning", "SQL uses a table or column that the metadata lacks"),
  "off-grid": rule("warning", "A tile lies outside the dashboard's grid"),
  "connection-secret": rule("warning", "The file holds a password, key or token"),
  "public-link": rule("warning", "Anyone with the link can see this"),
  "outside-foreign-key": rule("warning", "A foreign key leads to a table that the metadata tree does not hold"),
};

export type RuleId = keyof typeof RULES;

/** What a check finds in one file. */
export interface Problem {
  rule: RuleId;
  /** Where in the document, or else on which line. */
  path?: Path;
  line?: number;
  message: string;
}
