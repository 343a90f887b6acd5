import type { Identity } from "../../content/identity.js";
import { defineRules } from "../rule.js";
import { sharingOf } from "../sharing.js";

export default defineRules({
  rules: {
    "unused-question": {
      severity: "warning",
      category: "advice",
      isOffByDefault: true,
      summary: "Nothing uses this question",
      reason:
        "Nothing fails, but unused questions make the useful ones harder to find. Nothing in the export uses this question, and it is neither public nor embedded. An export has no view counts, so people may still open it",
      fix: "In Metabase, check whether people view the question or have alerts on it. If they do not, archive it",
    },
  },
  needs: "shape",
  keep: sharingOf,
  *project({ outline, around }, { kept: shared }) {
    const onlyOnTarget = around.against?.outline.summaries.filter(({ identity }) => !outline.get(identity)) ?? [];
    const used = new Set<Identity>();
    // A use by an archived item counts too, since that item can be restored.
    for (const { identity, links } of [...outline.summaries, ...onlyOnTarget]) {
      for (const { model, target } of links) if (model === "Card" && target !== identity) used.add(target);
    }
    const message =
      "Nothing in this export uses this question. An export has no view counts, so check in Metabase whether people open it before you archive it.";
    for (const subject of outline.summaries) {
      if (subject.noun !== "question" || subject.archived || shared.has(subject)) continue;
      if (!used.has(subject.identity)) yield { subject, path: ["name"], about: "unused", message };
    }
  },
});
