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
import { KIND_NAMES, type Kind } from "./kinds.js";
import { byRank, type Ranked, rank } from "./rank.js";
import { ContentShelf, type Shelf, WarehouseShelf } from "./shelves.js";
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
  /** Whether nothing has all the words, so that these have only some. */
  isPartial: boolean;
}

const ARCHIVED = 0.25;
const VALUES_SHOWN = 5;

/** For each thing, the number of its live users. A table's include those of its columns. */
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
  return new Map(Array.from(users, ([used, own]) => [used, own.size]));
}

/** The indexes of one state of a project, for any number of searches. */
export class Searcher {
  private readonly uses: Map<Identity, number>;
  private readonly boosts = new Map<Shelf, Map<number, number>>();

  private constructor(
    private readonly project: Project,
    private readonly content: ContentShelf,
    private readonly warehouse: WarehouseShelf,
    /** All that the index of the warehouse depends on, besides the metadata. */
    private readonly basis: string | undefined,
  ) {
    this.uses = usesIn(project);
    for (const shelf of [content, warehouse]) {
      const boosts = new Map<number, number>();
      for (const [identity, users] of this.uses) {
        const id = idOf(identity);
        const boost = 1.6 + 0.15 * Math.min(4, Math.log2(users));
        for (const item of shelf.itemsOf(identity, typeof id === "string" ? undefined : id)) boosts.set(item, boost);
      }
      this.boosts.set(shelf, boosts);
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
    const basis =
      isFromMetadata && !hasValues ? JSON.stringify([mentioned, [...project.contents.sensitive]]) : undefined;
    const isSame =
      former && basis !== undefined && former.basis === basis && former.project.around.metadata === metadata;
    const warehouse = isSame ? former.warehouse : await WarehouseShelf.of(project, options);
    return new Searcher(project, await ContentShelf.of(project, options), warehouse, basis);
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
    const shelves = [this.content, this.warehouse];
    const stems = new Set<string>();
    const rankings = shelves.map((shelf) => {
      const meanings = words.map((word) => shelf.index.meanings(word, !shelves.some(({ index }) => index.has(word))));
      for (const stem of meanings.flatMap((own) => [...own.keys()])) stems.add(stem);
      return rank(
        shelf,
        meanings,
        this.boosts.get(shelf) as Map<number, number>,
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

  private toHit({ shelf, item }: Ranked, stems: Set<string>): Hit {
    const kind = KIND_NAMES[shelf.kinds[item] as number] as Kind;
    const hit = (identity: Identity, description: string | undefined): Hit => ({
      kind,
      ...toNode(this.project, identity),
      ...(description && { description: shorten(withoutUrlSecrets(description), 160) }),
      uses: this.uses.get(identity) ?? 0,
    });
    if (shelf === this.content) {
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
