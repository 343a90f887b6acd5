import type { ValidateResult } from "../findings/result.js";
import { findingsAsText, findingsSummary } from "./findings.js";
import { annotations } from "./github.js";
import { findingsAsSarif } from "./sarif.js";
import { asJson, type Colors } from "./style.js";

export const VALIDATE_FORMATS = {
  text: findingsAsText,
  json: asJson,
  github: (result) => [...annotations(result), findingsSummary(result)].join("\n"),
  sarif: findingsAsSarif,
} satisfies Record<string, (result: ValidateResult, colors: Colors) => string>;
