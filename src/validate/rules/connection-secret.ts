import { asMap, pathText } from "../../base/data.js";
import { findSecrets } from "../../content/secrets.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "connection-secret": {
      severity: "warning",
      summary: "The file holds a password, key or token",
      reason: "Whoever can read the repository can read the secret",
      fix: "Remove it, and change it",
    },
  },
  *file({ isSettings, place, entity, data }) {
    const model = place?.role === "database" ? "Database" : entity?.model.name;
    const paths = findSecrets(isSettings ? "Setting" : `${model}`, asMap(data));
    if (paths.length === 0) return;
    const remedy = model === "Database" ? "Remove it, or export without database secrets" : "Remove it";
    const message = `A secret is in clear text at ${paths.map(pathText).join(", ")}. ${remedy}, and change it if it was ever committed.`;
    yield { path: paths[0], message };
  },
});
