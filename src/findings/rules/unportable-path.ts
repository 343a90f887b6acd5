import { isInKnownFolder } from "../../content/tree.js";
import { defineRules } from "../rule.js";

const FAULTS: [RegExp, string][] = [
  [/ (?:\/|$)/, "ends in a space"],
  [/\.(?:\/|$)/, "ends in a dot"],
  [/[<>:"|?*\\]/, 'has one of < > : " | ? * \\'],
  [/(?:^|\/)(?:con|prn|aux|nul|com[1-9]|lpt[1-9])(?:[./]|$)/i, "is the name of a device"],
];

export default defineRules({
  rules: {
    "unportable-path": {
      severity: "warning",
      category: "advice",
      summary: "A path cannot exist on Windows",
      reason:
        "Nothing fails in Metabase, but git cannot check the repository out on Windows. There, a name cannot end in a space or a dot, contain a character such as `:` or `?`, or be a device's name such as `con`",
      fix: "Rename the file or the folder. This is safe, because the importer recognizes items by their ids and not by their paths",
    },
  },
  *project({ source }) {
    for (const path of source.paths) {
      const fault = FAULTS.find(([pattern]) => pattern.test(path));
      if (!fault || !isInKnownFolder(path)) continue;
      const [pattern, words] = fault;
      const parts = path.split("/");
      const index = parts.findIndex((part) => pattern.test(part));
      const message = `"${parts[index]}" ${words}, which Windows does not allow. Rename it, which does not affect the import.`;
      yield { subject: { path }, about: parts[index], cause: parts.slice(0, index + 1).join("/"), message };
    }
  },
});
