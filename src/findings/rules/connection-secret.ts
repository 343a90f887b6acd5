import { asMap, pathText } from "../../base/data.js";
import { findSecrets } from "../../content/secrets.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "connection-secret": {
      severity: "warning",
      category: "exposed",
      summary: "The file holds a password, key or token",
      reason:
        "An export can include secrets in clear text, such as the password of a database. Anyone who can read the repository can then read the secret and use it",
      fix: "Remove the secret from the file. If it was ever committed, change the password or key too, because git keeps it in the history",
    },
  },
  *file({ path: file, isSettings, place, entity, data }) {
    const model = place?.role === "database" ? "Database" : entity?.model.name;
    const paths = findSecrets(isSettings ? "Setting" : model, asMap(data));
    if (paths.length === 0) return;
    const remedy = model === "Database" ? "Remove it, or export without database secrets" : "Remove it";
    const message = `A secret is in clear text at ${paths.map(pathText).join(", ")}. ${remedy}, and change it if it was ever committed.`;
    for (const path of paths) yield { path, message, cause: `secrets in ${file}` };
  },
});
