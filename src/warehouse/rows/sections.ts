import type { Data } from "../../base/data.js";
import { MbtreeError } from "../../base/errors.js";
import { shorten, someOf } from "../../base/text.js";
import { asUtf8, type Input } from "../../files/input.js";
import { serverMessage } from "../../json/diagnose.js";
import { parseRun } from "../../json/parse.js";
import { type Run, readRuns } from "../../json/runs.js";
import type { Section } from "./rows.js";

export const SECTIONS = {
  metadata: ["databases", "tables", "fields"],
  values: ["field_values"],
} satisfies Record<string, Section[]>;

export type FileKind = keyof typeof SECTIONS;

/**
 * Rows from a file or an export. Once `runs` has been read, `sections` has the sections found, including empty ones.
 */
export interface Rows {
  runs: AsyncIterable<Run> | Iterable<Run>;
  sections: Set<Section>;
  /** The databases whose tables may not all be listed. */
  partial?: string[];
}

function whyNoSections(kind: FileKind, outline: Data): string {
  const keys = Object.keys(outline);
  if (kind === "metadata" && "field_values" in outline) {
    return "holds field values, but table metadata is expected. Are the two files swapped?";
  }
  if (kind === "values" && SECTIONS.metadata.some((section) => section in outline)) {
    return "holds table metadata, but field values are expected. Are the two files swapped?";
  }
  const message = serverMessage(outline);
  if (message || "via" in outline || "errors" in outline) {
    return `is a server error, not data${message ? `: "${shorten(message)}"` : ""}. Fix the cause and download it again.`;
  }
  if (kind === "metadata" && keys.length === 0) {
    return "is an empty object. Ask the server for the sections: with-databases=true&with-tables=true&with-fields=true";
  }
  return `has no list named ${SECTIONS[kind].join(" or ")}. Its keys are: ${someOf(keys, 5) || "none"}.`;
}

/** The rows of a `table_metadata.json` or a `field_values.json`. */
export function jsonRows(input: Input, kind: FileKind): Rows {
  const sections = new Set<Section>();
  const expected: string[] = SECTIONS[kind];
  async function* runs(): AsyncGenerator<Run> {
    const outline: Data = {};
    for await (const run of readRuns(input.name, asUtf8(input), outline)) {
      if (expected.includes(run.section)) {
        yield run;
      } else if (run.section === "via" && run.firstRow === 1) {
        outline.via = parseRun(run);
      } else {
        parseRun(run);
      }
    }
    for (const section of SECTIONS[kind]) {
      if (Array.isArray(outline[section])) {
        sections.add(section);
      } else if (outline[section] != null) {
        throw new MbtreeError(`${input.name}: "${section}" must be a list of rows.`);
      }
    }
    if (sections.size === 0) throw new MbtreeError(`${input.name} ${whyNoSections(kind, outline)}`);
  }
  return { runs: runs(), sections };
}
