import type { ValidateResult } from "../validate/validate.js";
import { findingsAsText } from "./findings.js";
import { findingsAsAnnotations } from "./github.js";
import { findingsAsSarif } from "./sarif.js";
import { asJson, type Colors } from "./style.js";

export const VALIDATE_FORMATS = {
  text: findingsAsText,
  json: asJson,
  github: findingsAsAnnotations,
  sarif: findingsAsSarif,
} satisfies Record<string, (result: ValidateResult, colors: Colors) => string>;
