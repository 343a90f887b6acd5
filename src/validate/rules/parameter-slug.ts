import { mapsIn } from "../../base/data.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "parameter-slug": {
      severity: "warning",
      summary: "A parameter's slug is blank or repeated",
      reason: "Links, embeds and the address bar name a filter by its slug",
      fix: "Give each parameter a name and a slug of its own",
    },
  },
  needs: "shape",
  *entity({ model, data }) {
    const parameters = model.name === "Dashboard" ? mapsIn(data.parameters) : [];
    for (const [index, { id, slug }] of parameters.entries()) {
      const path = ["parameters", index, "slug"];
      if (typeof slug === "string" && slug.trim() === "") {
        yield {
          path,
          message: `The parameter ${id} has an empty slug, so no link can set it. Give it a name and a slug.`,
        };
      } else if (slug && parameters.findIndex((other) => other.slug === slug) < index) {
        yield { path, message: `Two parameters have the slug "${slug}", so a link sets only one. Give one another.` };
      }
    }
  },
});
