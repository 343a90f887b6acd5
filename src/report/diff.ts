import type { DiffResult } from "../diff/changes.js";
import { diffAsMarkdown } from "./diff-markdown.js";
import { type DiffStyle, diffAsText } from "./diff-text.js";
import { asJson, type Colors } from "./style.js";

export const DIFF_FORMATS = {
  text: diffAsText,
  markdown: diffAsMarkdown,
  json: asJson,
} satisfies Record<string, (result: DiffResult, colors: Colors, style: DiffStyle) => string>;
