import { rulePage, rulePagePath } from "../findings/rule-page.js";
import { RULES } from "../findings/rules/index.js";
import { fileFrom, type Listing, withEntity } from "./findings.js";
import { asJson } from "./style.js";

/** GitHub refuses a file in which a result has more. The message still counts them all. */
const MAX_LOCATIONS = 1000;

/** Viewers read `{0}` as a placeholder and `[text](target)` as a link. */
function literal(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/\[([^\]]*)\](?=\()/g, "\\[$1\\]");
}

export function findingsAsSarif(result: Listing): string {
  const location = (file: string, startLine: number, root = result.root): unknown => {
    const uri = fileFrom(process.env.GITHUB_WORKSPACE ?? ".", root, file)
      .split("/")
      .map(encodeURIComponent)
      .join("/");
    return { physicalLocation: { artifactLocation: { uri }, region: { startLine } } };
  };
  const rules = RULES.map(({ id, severity, isOffByDefault, summary, reason, fix }) => ({
    id,
    shortDescription: { text: literal(summary) },
    fullDescription: { text: reason },
    help: { text: `${reason}. ${fix}. See ${rulePagePath(id)} in the mbtree package.`, markdown: rulePage(id) },
    defaultConfiguration: { level: severity, ...(isOffByDefault && { enabled: false }) },
  }));
  const results = result.findings.map((finding) => ({
    ruleId: finding.rule,
    level: finding.severity,
    message: { text: literal(withEntity(finding)) },
    locations: [location(finding.file, finding.line, finding.root)],
    partialFingerprints: { "mbtree/v1": finding.id },
    properties: { category: finding.category },
    relatedLocations: finding.related?.slice(0, MAX_LOCATIONS - 1).map((file) => location(file, 1, finding.root)),
  }));
  return asJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "mbtree", rules } }, results }],
  });
}
