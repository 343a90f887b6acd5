import { isBuiltIn } from "../../content/built-in.js";
import { idOf } from "../../content/identity.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "incomplete-entity": {
      severity: "warning",
      category: "advice",
      summary: "A file lacks a key that a new entity must have",
      reason:
        "To update an item, the importer writes only the keys that the file has. To create an item, it needs certain keys, and this file lacks one of them. So the file imports only into an instance that already has the item",
      fix: "Add the missing key. Or, if the instance that you import into already has the item, pass an export of that instance with `--against`",
    },
    "incomplete-new-entity": {
      severity: "error",
      category: "refused",
      summary: "A new entity lacks a key that it must have",
      reason:
        "The export given with `--against` does not have this item, so the import would have to create it. The file lacks a key for which Metabase has no default, so the import fails",
      fix: "Add the missing key to the file. An exported item of the same kind shows what its value looks like",
    },
  },
  needs: "identity",
  keep({ model, data }) {
    const lacking = model.neededWhenNew.filter((key) => data[key] == null);
    return lacking.length > 0 ? lacking : undefined;
  },
  *project({ around: { against } }, { kept }) {
    for (const [subject, keys] of kept) {
      const id = idOf(subject.identity);
      const found = typeof id === "string" ? against?.outline.get(subject.identity) : against?.warehouse.find(id);
      const isThere = typeof id === "string" ? found !== undefined : found === "found";
      if (isThere || isBuiltIn(id)) continue;
      // An export may leave the data model out, so a table or field that it lacks may still exist on the target.
      const isNew =
        against && (typeof id === "string" || found || (id.length === 1 && against.warehouse.coverage === "all"));
      const lack = `This ${subject.noun} has no ${keys.join(" and no ")}`;
      yield isNew
        ? {
            rule: "incomplete-new-entity",
            subject,
            message: `${lack}, and the target would have to create it. Add what is missing.`,
          }
        : {
            subject,
            cause: `${subject.model.name} ${keys}`,
            message: `${lack}, so it imports only where it exists already. Add what is missing.`,
          };
    }
  },
});
