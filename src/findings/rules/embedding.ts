import { asMap, mapsIn, type Path } from "../../base/data.js";
import { didYouMean } from "../../base/suggest.js";
import type { Entity } from "../../content/entity.js";
import { identityOf } from "../../content/identity.js";
import { filtersOf, tilesOf } from "../../content/views.js";
import { nativeQueriesOf } from "../../query/mbql/read.js";
import { defineRules } from "../rule.js";

export interface Leak {
  slug: string;
  card: string;
  path: Path;
}

/** The cards that a locked parameter does not filter. That parameter keeps one tenant from seeing another's rows. */
function leaksOf(entity: Entity): Leak[] {
  const embeddingParams = asMap(entity.data.embedding_params);
  const locked = filtersOf(entity).filter(({ slug }) => embeddingParams[`${slug}`] === "locked");
  return locked.flatMap(({ id, slug }) =>
    tilesOf(entity).flatMap(({ cards, mappings, data, path }) => {
      const wired = mappings.filter(({ parameter_id, target }) => parameter_id === id && target);
      // An action's button names its model, and shows none of its rows.
      const open = data.action_id ? [] : cards.filter((card) => !wired.some(({ card_id }) => card_id === card));
      return open.map((card) => ({ slug: `${slug}`, card, path }));
    }),
  );
}

function isEmbedded({ data }: Entity): boolean {
  return data.enable_embedding === true && data.archived !== true;
}

export default defineRules({
  rules: {
    "embedding-leak": {
      severity: "warning",
      category: "exposed",
      summary: "A tile of an embedded dashboard is not wired to a locked parameter",
      reason:
        "An embedded dashboard uses a locked parameter to show each customer only their rows. The parameter filters only the tiles that are wired to it. Any other tile shows every customer's rows to everyone",
      fix: "Add the locked parameter to the tile's `parameter_mappings`, or take the tile off the dashboard",
    },
    "embedding-slug": {
      severity: "warning",
      category: "exposed",
      summary: "`embedding_params` names a parameter that does not exist",
      reason:
        "`embedding_params` says which parameters of an embed are locked or editable, and names each one by its slug. Renaming a parameter changes its slug. The old entry then applies to nothing, so a locked parameter is no longer locked",
      fix: "In `embedding_params`, replace the old slug with the slug that the parameter has now. If the parameter is gone, remove the entry",
    },
  },
  needs: "shape",
  *entity(entity) {
    if (!isEmbedded(entity)) return;
    const tags = nativeQueriesOf(entity).flatMap((query) => [...query.tags.keys()]);
    const slugs = [...mapsIn(entity.data.parameters).map(({ slug }) => `${slug}`), ...tags];
    for (const [slug, setting] of Object.entries(asMap(entity.data.embedding_params))) {
      if (setting === "disabled" || slugs.includes(slug)) continue;
      const hint = didYouMean(slug, slugs) || " Rename or remove it.";
      const message = `embedding_params has "${slug}" ${setting}, but no parameter has that slug.${hint}`;
      const category = setting === "locked" ? "exposed" : "advice";
      yield {
        rule: "embedding-slug",
        category,
        about: `${slug} ${setting}`,
        path: ["embedding_params", slug],
        message,
      };
    }
  },
  keep: (entity) => (isEmbedded(entity) ? leaksOf(entity) : undefined),
  *project(project, { kept }) {
    for (const [subject, leaks] of kept) {
      for (const { slug, card, path } of leaks) {
        const name = project.find(identityOf("Card", card))?.name ?? card;
        yield {
          subject,
          path,
          about: `${slug} ${card}`,
          cause: `${subject.path} ${path} ${slug} ${card}`,
          message: `The tile "${name}" is not wired to the locked parameter "${slug}", so the embed shows all its rows to everyone.`,
        };
      }
    }
  },
});
