import { asMap, mapsIn } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import { identityOf } from "../../content/identity.js";
import { nativeQueriesOf } from "../../query/mbql/read.js";
import { check } from "../rule.js";

export default check({
  rules: {
    "embedding-leak": {
      severity: "warning",
      summary: "A tile of an embedded dashboard is not wired to a locked parameter",
      reason: "A lock filters only the tiles that are wired to it. Any other shows every tenant's rows",
      fix: "Wire the tile to the parameter, or take it off the dashboard",
    },
    "embedding-slug": {
      severity: "warning",
      summary: "embedding_params names no parameter",
      reason: "The setting applies to nothing, so a lock is lost when its parameter is renamed",
      fix: "Use the slug that the parameter has now",
    },
  },
  needs: "shape",
  *entity(entity) {
    if (entity.data.enable_embedding !== true || entity.data.archived === true) return;
    const tags = nativeQueriesOf(entity).flatMap((query) => [...query.tags.keys()]);
    const slugs = [...mapsIn(entity.data.parameters).map(({ slug }) => `${slug}`), ...tags];
    for (const [slug, setting] of Object.entries(asMap(entity.data.embedding_params))) {
      if (setting === "disabled" || slugs.includes(slug)) continue;
      const hint = didYouMean(slug, slugs) || " Rename or remove it.";
      const message = `embedding_params has "${slug}" ${setting}, which is no parameter's slug.${hint}`;
      yield { rule: "embedding-slug", path: ["embedding_params", slug], message };
    }
  },
  *project(project) {
    for (const [subject, leaks] of project.contents.leaks) {
      for (const { slug, card, path } of subject.archived ? [] : leaks) {
        const name = project.find(identityOf("Card", card))?.name ?? card;
        yield {
          subject,
          path,
          message: `The tile "${name}" is not wired to the locked parameter "${slug}", so the embed shows all its rows to everyone.`,
        };
      }
    }
  },
});
