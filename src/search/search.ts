import { asText, ensure } from "../base/data.js";
import { UsageError } from "../base/errors.js";
import { isFieldKey, tableOf } from "../base/keys.js";
import type { ProgressOptions } from "../base/progress.js";
import { didYouMean } from "../base/suggest.js";
import { shorten } from "../base/text.js";
import { type Identity, idOf, keyIdentity } from "../content/identity.js";
import type { Summary } from "../content/outline.js";
import { withoutUrlSecrets } from "../content/secrets.js";
import { type Node, toNode } from "../project/naming.js";
import { Project } from "../project/project.js";
import type { SampledValues } from "../project/tables.js";
import { ContentCorpus, type Corpus, WarehouseCorpus } from "./corpus.js";
import { KIND_NAMES, type Kind } from "./kinds.js";
import { byRank, type Ranked, rank } from "./rank.js";
import { queryWords } from "./word-index.js";
import { stemOf, wordsOf } from "./words.js";

export interface SearchQuestion {
  query: string;
  /** Only these kinds. */
  kind?: Kind[];
  /** 20 by default. */
  limit?: number;
}

export interface SearchOptions extends SearchQuestion, ProgressOptions {
  /** Content, or a source of tables alone. */
  source: string;
  metadata?: string;
}

export interface Hit extends Node {
  kind: Kind;
  description?: string;
  /** Of a `value`: those of the column's sampled values that match. */
  values?: SampledValues["values"];
  /** How many live cards, dashboards and the like use it directly. */
  uses: number;
}

export interface SearchResult {
  results: Hit[];
  /** How many there are without the limit. */
  total: number;
  /** True if no item matches all the words, so that the results match only some. */
  isPartial: boolean;
}

const ARCHIVED = 0.25;
const VALUES_SHOWN = 5;

/** How many unarchived entities use each entity, table or field. A table's users include those of its columns. */
function usesIn(project: Project): Map<Identity, number> {
  const users = new Map<Identity, Set<Identity>>();
  for (const { identity, archived, model } of project.outline.summaries) {
    if (archived || model.identifiedBy === "key") continue;
    for (const [used] of project.graph().neighbours(identity, "upstream", ["uses"])) {
      const id = idOf(used);
      const table = typeof id !== "string" && isFieldKey(id) ? [keyIdentity(tableOf(id))] : [];
      for (const target of [used, ...table]) ensure(users, target, () => new Set()).add(identity);
    }
  }
  return new Map(Array.from(users, ([used, found]) => [used, found.size]));
}

/** The indexes of one state of a project, for any number of searches. */
export class Searcher {
  private readonly uses: Map<Identity, number>;
  private readonly boosts = new Map<Corpus, Map<number, number>>();

  private constructor(
    private readonly project: Project,
    private readonly content: ContentCorpus,
    private readonly warehouse: WarehouseCorpus,
    /** A cache key: everything but the metadata that the warehouse's index depends on. Undefined prevents reuse. */
    private readonly cacheKey: string | undefined,
  ) {
    this.uses = usesIn(project);
    for (const corpus of [content, warehouse]) {
      const boosts = new Map<number, number>();
      for (const [identity, users] of this.uses) {
        const id = idOf(identity);
        const boost = 1.6 + 0.15 * Math.min(4, Math.log2(users));
        for (const item of corpus.itemsOf(identity, typeof id === "string" ? undefined : id)) boosts.set(item, boost);
      }
      this.boosts.set(corpus, boosts);
    }
    for (const [item, { archived }] of content.summaries.entries()) {
      if (archived) this.boosts.get(content)?.set(item, ARCHIVED);
    }
  }

  /** After an edit of content alone, the `former` searcher's index of the warehouse is used again. */
  static async of(project: Project, options: ProgressOptions, former?: Searcher): Promise<Searcher> {
    const { metadata } = project.around;
    const beyond = [...project.warehouse().databases].filter(([name]) => metadata?.coverageOf([name]) !== "all");
    const isFromMetadata =
      metadata && beyond.every(([, { tables }]) => [...tables.values()].every(({ origin }) => !origin));
    const mentioned = beyond.flatMap(([, { tables }]) =>
      [...tables.values()].flatMap((table) => [table.key, ...table.fieldKeys]),
    );
    const hasValues = project.outline.summaries.some(({ model }) => model.name === "FieldValues");
    const cacheKey =
      isFromMetadata && !hasValues ? JSON.stringify([mentioned, [...project.contents.sensitive]]) : undefined;
    const isSame =
      former && cacheKey !== undefined && former.cacheKey === cacheKey && former.project.around.metadata === metadata;
    const warehouse = isSame ? former.warehouse : await WarehouseCorpus.of(project, options);
    return new Searcher(project, await ContentCorpus.of(project, options), warehouse, cacheKey);
  }

  search({ query, kind = [], limit = 20 }: SearchQuestion): SearchResult {
    const words = queryWords(query);
    if (words.length === 0) throw new UsageError("Give a word to search for.");
    const unknown = kind.find((name) => !KIND_NAMES.includes(name));
    if (unknown) {
      throw new UsageError(
        `There is no kind "${unknown}".${didYouMean(unknown, KIND_NAMES) || ` The kinds are ${KIND_NAMES.join(", ")}.`}`,
      );
    }
    const corpora = [this.content, this.warehouse];
    const stems = new Set<string>();
    const rankings = corpora.map((corpus) => {
      const matches = words.map((word) =>
        corpus.index.matchingStems(word, !corpora.some(({ index }) => index.has(word))),
      );
      for (const stem of matches.flatMap((weights) => [...weights.keys()])) stems.add(stem);
      return rank(
        corpus,
        matches,
        this.boosts.get(corpus) as Map<number, number>,
        kind.length > 0 ? kind : KIND_NAMES,
        limit,
      );
    });
    const ranked = rankings.flatMap(({ best }) => best).sort(byRank);
    const isPartial = ranked.length > 0 && ranked[0]?.words !== words.length;
    const least = isPartial ? 1 : words.length;
    return {
      results: ranked
        .filter((hit) => hit.words >= least)
        .slice(0, limit)
        .map((hit) => this.toHit(hit, stems)),
      total: rankings.flatMap(({ counts }) => counts.slice(least)).reduce((sum, amount) => sum + amount, 0),
      isPartial,
    };
  }

  private toHit({ corpus, item }: Ranked, stems: Set<string>): Hit {
    const kind = KIND_NAMES[corpus.kinds[item] as number] as Kind;
    const hit = (identity: Identity, description: string | undefined): Hit => ({
      kind,
      ...toNode(this.project, identity),
      ...(description && { description: shorten(withoutUrlSecrets(description), 160) }),
      uses: this.uses.get(identity) ?? 0,
    });
    if (corpus === this.content) {
      const summary = this.content.summaries[item] as Summary;
      return hit(summary.identity, asText(this.project.entity(summary).data.description));
    }
    const { table, field, description } = this.warehouse.describe(item);
    const matches = ({ value, label }: SampledValues["values"][number]): number =>
      wordsOf(`${value ?? ""} ${label ?? ""}`).filter((word) => stems.has(stemOf(word))).length;
    const values = kind === "value" && field?.sampled?.values.filter(matches).sort((a, b) => matches(b) - matches(a));
    return {
      ...hit(keyIdentity(field?.key ?? table.key), description),
      ...(values && { values: values.slice(0, VALUES_SHOWN) }),
    };
  }
}

/** Finds tables, columns, sampled values and content by their words, what live content uses first. */
export async function search(options: SearchOptions): Promise<SearchResult> {
  const project = await Project.openEither(options.source, options);
  return (await Searcher.of(project, options)).search(options);
}
