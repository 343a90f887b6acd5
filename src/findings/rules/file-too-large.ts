import { defineRules } from "../rule.js";

const MAX_CODE_POINTS = 3_145_728;

function codePoints(text: string): number {
  let total = text.length;
  for (const _ of text.matchAll(/[\u{10000}-\u{10ffff}]/gu)) total--;
  return total;
}

export default defineRules({
  rules: {
    "file-too-large": {
      severity: "error",
      category: "refused",
      summary: "The file is over the server's size limit",
      reason:
        "The importer cannot read a file of more than 3,145,728 characters, although Metabase can export a longer one. The usual cause is an embedded image",
      fix: "Shorten the file. If it has an embedded image, remove the image or use a smaller one",
    },
  },
  *file({ isImported, bytes, error, text }) {
    if (!isImported || !bytes || bytes.length <= MAX_CODE_POINTS || error?.kind === "encoding") return;
    const size = codePoints(text());
    if (size > MAX_CODE_POINTS) {
      yield {
        message: `The file has ${size} characters and the importer reads at most ${MAX_CODE_POINTS}. Shorten it; an embedded image is the usual cause.`,
      };
    }
  },
});
