import { RULES } from "../validate/rules.js";
import type { ValidateResult } from "../validate/validate.js";
import { fileFrom, withEntity } from "./findings.js";
import { asJson } from "./style.js";

export function findingsAsSarif(result: ValidateResult): string {
  const location = (file: string, startLine: number): unknown => {
    const uri = fileFrom(".", result, file).split("/").map(encodeURIComponent).join("/");
    return { physicalLocation: { artifactLocation: { uri }, region: { startLine } } };
  };
  const rules = Object.entries(RULES).map(([id, { severity, summary }]) => ({
    id,
    shortDescription: { text: summary },
    defaultConfiguration: { level: severity },
  }));
  const results = result.findings.map((finding) => ({
    ruleId: finding.rule,
    level: finding.severity,
    // Viewers read `[text](target)` in a message as a link.
    message: { text: withEntity(finding).replace(/\[([^\]]*)\](?=\()/g, "\\[$1\\]") },
    locations: [location(finding.file, finding.line)],
    relatedLocations: finding.related?.map((file) => location(file, 1)),
  }));
  return asJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "mbtree", rules } }, results }],
  });
}
