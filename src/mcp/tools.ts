import { z } from "zod";
import { type Data, groupBy } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { reachable } from "../base/graph.js";
import { dotted } from "../base/keys.js";
import { check } from "../check/check.js";
import { generateEntityId, generateUuid } from "../content/generate.js";
import { describe } from "../content/outline.js";
import type { Change } from "../diff/changes.js";
import { diff } from "../diff/diff.js";
import { type LineageResult, lineageIn } from "../lineage/lineage.js";
import { findColumn, findMetric, findTable, findTarget, type Node } from "../project/naming.js";
import { openTree } from "../project/open-tree.js";
import { distinct } from "../report/review.js";
import { KIND_NAMES } from "../search/kinds.js";
import { type ShowResult, showIn } from "../show/show.js";
import { validate } from "../validate/validate.js";
import type { Page } from "./fit.js";
import type { Workspace } from "./workspace.js";

export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  description: string;
  input: Shape;
  /** The list that `offset` pages through. */
  main: string;
  call(workspace: Workspace, input: z.infer<z.ZodObject<Shape>> & Page): Promise<object>;
}

function tool<Shape extends z.ZodRawShape>(definition: Tool<Shape>): Tool {
  return definition as unknown as Tool;
}

const ANY_NAME = "An entity id, a file, a name, or the end of database.schema.table.column";
const revision = z.string().optional().describe("A git revision. HEAD by default");
const tree = z.enum(["content", "metadata"]).optional().describe("Only this tree, where there are two");

function nameOf({ id, name }: Pick<Node, "id" | "name">): string {
  return typeof id === "string" ? name : dotted(id);
}

/** A compact node: it has the name that the other tools accept, and no empty or redundant keys. */
function brief<T extends Omit<Node, "collection"> & { collection?: string[] }>({
  model: _,
  noun,
  collection = [],
  ...node
}: T): Data {
  const isKey = typeof node.id !== "string";
  return {
    kind: noun,
    ...node,
    name: nameOf(node),
    id: isKey ? undefined : node.id,
    collection: collection.join(" / ") || undefined,
  };
}

function briefly({ usedBy, definitions, contents, referencedBy, columns, ...shown }: ShowResult): Data {
  return {
    ...brief(shown),
    columns: columns?.map(({ sampled, from, references, ...column }) => ({
      ...column,
      from: from?.map(dotted),
      references: references && dotted(references),
      sampledValues: sampled?.values.length,
    })),
    referencedBy: referencedBy?.map(({ from, to }) => ({ from: dotted(from), to: dotted(to) })),
    definitions: definitions?.map(brief),
    contents: contents?.map(brief),
    usedBy: usedBy.map(brief),
  };
}

/** Edges by index would break when the nodes are paged, so each node names the neighbours that lead to the target. */
function asLists({ target, column, nodes, edges, unanalysed }: LineageResult): Data {
  const along = (near: "from" | "to", far: "from" | "to"): Data[] => {
    const leaving = groupBy(edges, (edge) => edge[near]);
    const arriving = groupBy(edges, (edge) => edge[far]);
    const reached = reachable([target as number], (index) => leaving.get(index)?.map((edge) => edge[far]) ?? []);
    // A table's columns are downstream of it in the graph, but they are not its users.
    const isColumnOfTarget = (index: number): boolean =>
      near === "to" && nodes[target as number]?.model === "Table" && nodes[index]?.model === "Field";
    return [...reached]
      .slice(1)
      .filter((index) => !isColumnOfTarget(index))
      .map((index) => {
        const steps = arriving.get(index)?.filter((edge) => reached.has(edge[near])) ?? [];
        const through = steps.map((edge) => nameOf(nodes[edge[near]] as Node) + HOW[edge.kind]);
        return { ...brief(nodes[index] as Node), columns: undefined, through };
      });
  };
  const unanalysedNodes = unanalysed.map((node) => ({ ...brief(node), columns: undefined }));
  if (target === undefined) {
    return { nodes: nodes.map((node) => ({ ...brief(node), columns: undefined })), unanalysed: unanalysedNodes };
  }
  return {
    target: brief(nodes[target] as Node),
    column,
    usedBy: along("to", "from"),
    uses: along("from", "to"),
    unanalysed: unanalysedNodes,
  };
}

const HOW = { uses: "", shows: " (through *, so it survives a dropped column)", links: " (a link)", inside: "" };

const BREAKS_SHOWN = 5;

/**
 * A change in words. The sampled values that were added or removed are left out, as the column may now be sensitive.
 */
function inWords({ kind, details, attention, breaks, ...change }: Change): Data {
  const lines =
    change.model === "FieldValues" ? [] : distinct(details).flatMap(({ text, lines = [] }) => [text, ...lines]);
  const more = breaks.length > BREAKS_SHOWN ? [`… the list "breaks" has all ${breaks.length}`] : [];
  return {
    ...brief(change),
    change: kind,
    details: lines,
    ...(change.replaces?.repair && { repair: change.replaces.repair }),
    attention,
    breaks: [...breaks.slice(0, BREAKS_SHOWN).map(brief), ...more],
  };
}

export const TOOLS: Record<string, Tool> = {
  search: tool({
    description:
      "Find tables, columns, sampled values, metrics, segments, models, questions and dashboards by words in their names, descriptions and SQL. Start here. A few keywords work best; what live content uses comes first.",
    input: {
      query: z.string(),
      kind: z.array(z.enum(KIND_NAMES)).or(z.enum(KIND_NAMES)).optional(),
      limit: z.number().int().min(1).max(500).optional(),
    },
    main: "results",
    async call(workspace, { query, kind = [], limit = 20, offset = 0 }) {
      const { results, ...rest } = (await workspace.searcher()).search({
        query,
        kind: [kind].flat(),
        limit: offset + limit,
      });
      const more =
        rest.total > results.length &&
        `There are more: add words, give a kind, or go on with offset ${results.length}.`;
      return { ...rest, results: results.map(brief), ...(more && { more }) };
    },
  }),
  get_table: tool({
    description:
      "A table's columns and types, its foreign keys in both directions, and the segments and metrics defined on it.",
    input: { name: z.string().describe("The table's name, or the end of database.schema.table") },
    main: "columns",
    async call(workspace, { name }) {
      const project = await workspace.project();
      return briefly(showIn(project, findTable(project, name)));
    },
  }),
  get_table_field_values: tool({
    description: "The sampled values of a column, with their labels. Use it before writing a filter.",
    input: {
      name: z.string().describe("table.column, or the table alone if field is given"),
      field: z.string().optional(),
    },
    main: "values",
    async call(workspace, { name, field }) {
      const project = await workspace.project();
      const shown = showIn(project, field === undefined ? findTarget(project, name) : findColumn(project, name, field));
      if (shown.model !== "Field") {
        throw new UsageError(`"${name}" is a ${shown.noun}. Name one of a table's columns, as table.column.`);
      }
      const { type, sampled } = shown.columns?.[0] ?? {};
      const none = {
        values: [],
        note: "There are no sampled values: the tree has none for this column, or it is sensitive.",
      };
      return { name: nameOf(shown), type, ...(sampled ?? none) };
    },
  }),
  get_metric: tool({
    description:
      "A metric's or a measure's definition in words, what it can be grouped by (also through foreign keys), and what uses it.",
    input: { name: z.string().describe("Its name or entity id") },
    main: "dimensions",
    async call(workspace, { name }) {
      const project = await workspace.project();
      return briefly(showIn(project, findMetric(project, name)));
    },
  }),
  show: tool({
    description:
      "One thing in words: a question's query and columns, a dashboard's tiles and filters, a collection's contents, a table or a column. It gives the file to edit.",
    input: { name: z.string().describe(ANY_NAME) },
    main: "columns",
    async call(workspace, { name }) {
      const project = await workspace.project();
      return briefly(showIn(project, findTarget(project, name, true)));
    },
  }),
  lineage: tool({
    description:
      "What uses something (downstream: what breaks if it goes) and what it uses (upstream), native SQL included. With unused and no target: the tables, models and snippets that nothing uses.",
    input: {
      target: z.string().optional().describe(ANY_NAME),
      upstream: z.boolean().optional(),
      downstream: z.boolean().optional(),
      depth: z.number().int().min(1).optional(),
      unused: z.boolean().optional(),
    },
    main: "usedBy",
    call: async (workspace, question) => asLists(lineageIn(await workspace.project(), question)),
  }),
  check: tool({
    description:
      "Check your edits to both trees, as the commit hook and CI will: the findings that they add against a git revision, and whether they pass. Call it after every edit.",
    input: { revision },
    main: "findings",
    async call(workspace, input) {
      const { source, metadata, ...options } = workspace.options;
      const { source: files, kind, metadataBeside } = await openTree(source, options);
      const trees = { metadata: metadata ?? metadataBeside, [kind]: files.folder ?? source };
      const { changes: _, findings, ...result } = await check({ ...options, ...trees, base: input.revision });
      return { ...result, findings: findings.map((one) => ({ ...one, breaks: one.breaks?.map(describe) })) };
    },
  }),
  validate: tool({
    description:
      "What an import would trip on in one tree, and what would fail when run. Findings that the revision has too are left out, unless all is true.",
    input: { revision, tree, all: z.boolean().optional() },
    main: "findings",
    async call(workspace, input) {
      const source = await workspace.sourceOf(input.tree);
      const options = {
        ...workspace.options,
        source,
        metadata: input.tree === "metadata" ? undefined : workspace.options.metadata,
      };
      try {
        return await validate({
          ...options,
          since: input.all ? undefined : workspace.at(input.revision ?? "HEAD", source),
        });
      } catch (error) {
        if (input.all || input.revision !== undefined || !(error instanceof MbtreeError)) throw error;
        const result = await validate(options);
        return {
          ...result,
          notes: [...result.notes, "There is no HEAD to compare with, so these are all the findings."],
        };
      }
    },
  }),
  diff: tool({
    description: "What your edits changed against a git revision, by entity, and what that breaks.",
    input: { revision, tree },
    main: "changes",
    async call(workspace, input) {
      const { source, metadata, ...options } = workspace.options;
      const after = await workspace.sourceOf(input.tree);
      const defaults = { metadata, content: after === source ? undefined : source };
      const { changes, notes } = await diff({
        before: workspace.at(input.revision ?? "HEAD", after),
        after,
        defaults,
        metadataSince: input.tree ? undefined : (input.revision ?? "HEAD"),
        ...options,
      });
      // A list inside a change cannot be paged through, so long lists of breaks are repeated at the top level.
      const breaks = changes.flatMap((change) =>
        change.breaks.map((broken) => ({ ...brief(broken), by: nameOf(change) })),
      );
      return {
        changes: changes.map(inWords),
        ...(changes.some((change) => change.breaks.length > BREAKS_SHOWN) && { breaks }),
        notes,
      };
    },
  }),
  new_ids: tool({
    description:
      "Fresh entity ids, for entity_id and serdes/meta in new files, and UUIDs, for template tags and lib/uuid.",
    input: { count: z.number().int().min(1).max(100).optional() },
    main: "entityIds",
    call: async (_, { count = 1 }) => ({
      entityIds: await generateEntityId({ count }),
      uuids: await generateUuid({ count }),
    }),
  }),
};
