import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "public-link": {
      severity: "warning",
      category: "advice",
      summary: "An item has a public link",
      reason:
        "Anyone who has a public link can see the item without logging in. The link is part of the export, so it also works on the instance that you import into",
      fix: "If the item should not be public, set its `public_uuid` to `null`. To keep the links in git but leave them out of an import, use `mbtree pack --no-public-links`",
    },
  },
  entity({ data }) {
    const message =
      "This has a public link, which needs no login and works on the target too. Set public_uuid to null if that is not meant.";
    return data.public_uuid ? [{ path: ["public_uuid"], message, about: `${data.public_uuid}` }] : [];
  },
});
