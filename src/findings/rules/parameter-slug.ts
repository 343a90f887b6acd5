import { filtersOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

export default defineRules({
  rules: {
    "parameter-slug": {
      severity: "warning",
      category: "advice",
      summary: "A parameter's slug is blank or repeated",
      reason:
        "A slug is the name of a filter in a URL, such as `region` in `?region=West`. Links and embeds set a filter by its slug. They cannot set a filter whose slug is blank, or tell apart two filters with the same slug",
      fix: "Give each parameter a name, and a slug that no other parameter of the item has",
    },
  },
  needs: "shape",
  *entity(entity) {
    const parameters = filtersOf(entity);
    for (const [index, { id, slug }] of parameters.entries()) {
      const path = ["parameters", index, "slug"];
      if (typeof slug === "string" && slug.trim() === "") {
        yield {
          path,
          about: `${id}`,
          message: `The parameter ${id} has an empty slug, so no link can set it. Give it a name and a slug.`,
        };
      } else if (slug && parameters.findIndex((other) => other.slug === slug) < index) {
        yield {
          path,
          about: `${slug}`,
          message: `Two parameters have the slug "${slug}", so a link sets only one. Change one of the slugs.`,
        };
      }
    }
  },
});
