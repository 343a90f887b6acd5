import { createHash } from "node:crypto";
import { compareText, sortedBy } from "../base/data.js";
import { count } from "../base/text.js";
import { Breaks, type Broken } from "./breaks.js";
import type { Examination, Fault } from "./examine.js";
import type { Verdict } from "./levels.js";
import type { RuleId } from "./rules/index.js";

export interface Finding extends Verdict {
  /** Identifies the fault. It stays the same when the line, the file's name or the message changes. */
  id: string;
  rule: RuleId;
  /** From the root of the tree. */
  file: string;
  line: number;
  /** The name of the entity in that file. */
  entity?: string;
  message: string;
  /** Other files that have the same cause. */
  related?: string[];
  /** For a new `refused` or `broken` finding: the entities that have it, and everything that is built on them. */
  breaks?: Broken[];
}

function toFinding(faults: Fault[], { lines, since }: Examination, breaks: Breaks): Finding {
  const first = faults[0] as Fault;
  const [key = ""] = faults.map((fault) => fault.key).sort();
  const { rule, category, severity, fails, subject, message } = first;
  const others = [...new Set(faults.map((fault) => fault.subject.path))].slice(1).sort();
  const related =
    others.length > 0 ? others : (first.partners ?? []).map(({ path }) => path).filter((path) => path !== subject.path);
  const broken = since ? breaks.of(faults) : [];
  return {
    id: createHash("sha256").update(key).digest("hex").slice(0, 16),
    rule,
    category,
    severity,
    fails,
    file: subject.path,
    line: lines.of(first),
    ...(subject.name !== undefined && { entity: subject.name }),
    message: others.length > 0 ? `${message} The same goes for ${count(others.length, "other file")}.` : message,
    ...(related.length > 0 && { related }),
    ...(broken.length > 0 && { breaks: broken }),
  };
}

/** One finding for each cause, by file and line. */
export function findingsOf(examination: Examination): Finding[] {
  const breaks = new Breaks(examination);
  // Sorted by file first, so that each file is parsed only once to find its lines.
  return sortedBy(examination.faults, ([first]) => `${first?.subject.path}`)
    .map((faults) => toFinding(faults, examination, breaks))
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line);
}
