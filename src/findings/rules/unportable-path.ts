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
      reason: "Git cannot check the tree out on Windows. The importer takes no meaning from paths",
      fix: "Rename the file or folder",
    },
  },
  *project({ source }) {
    for (const path of source.paths) {
      const fault = FAULTS.find(([pattern]) => pattern.test(path));
      if (!fault || !isInKnownFolder(path)) continue;
      const [pattern, words] = fault;
      const parts = path.split("/");
      const index = parts.findIndex((part) => pattern.test(part));
      const message = `"${parts[index]}" ${words}, which Windows does not allow. Rename it: the importer does not go by paths.`;
      yield { subject: { path }, about: parts[index], cause: parts.slice(0, index + 1).join("/"), message };
    }
  },
});
