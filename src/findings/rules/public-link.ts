import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "public-link": {
      severity: "warning",
      category: "advice",
      summary: "Anyone with the link can see this",
      reason: "The link needs no login, and works on the target too",
      fix: "Set `public_uuid` to null",
    },
  },
  entity({ data }) {
    const message =
      "This has a public link, which needs no login and works on the target too. Set public_uuid to null if that is not meant.";
    return data.public_uuid ? [{ path: ["public_uuid"], message, about: `${data.public_uuid}` }] : [];
  },
});
