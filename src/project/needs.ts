import { memoized, type Path } from "../base/data.js";
import { dotted, isKey, type Key, type TableKey } from "../base/keys.js";
import { didYouMean } from "../base/suggest.js";
import { capitalized } from "../base/text.js";
import type { Identity } from "../content/identity.js";
import { describe, type Link, type Summary } from "../content/outline.js";
import type { ColumnWire, InputWire, ResultWire } from "../content/wiring.js";
import { type Column, resultColumn } from "../query/columns.js";
import type { ColumnUse, Evaluation } from "../query/mbql/evaluate.js";
import { readClause } from "../query/mbql/read.js";
import { resolve, type StageScope } from "../query/mbql/scope.js";
import { fitsTag, targetKindOf } from "../query/parameter-types.js";
import type { ColumnTracer } from "./columns.js";
import type { Contents } from "./contents.js";

/** One thing that an entity needs of the tree in order to work. Validation, impact, lineage and remap all start here. */
export interface Need {
  kind: "column" | "chart" | "variable" | "card";
  /** What is needed, and what for. Together they tell one need from another. */
  id: Key | string;
  purpose: string;
  path?: Path;
  link?: Link;
  /** Whether the entity's query needs it, as opposed to a filter, a click or a chart setting. */
  isInQuery?: boolean;
  /** The card that should provide it, unless it comes from a source of the entity's query. */
  of?: Identity;
  column?: Column;
  /** The columns that it was looked for in. */
  among?: Column[];
  /** The type of the dashboard filter that is wired to it. */
  filterType?: string;
  /** The tables that the column was looked for in. */
  tables?: TableKey[];
  isMet: boolean;
  /** Why it is not met. Absent if it is met, or if that is not certain. */
  fault?: string;
  /** Set when the column is in no known source, although a table without metadata might have it. */
  likelyFault?: string;
  /** Whether the entity gets by without it. */
  isOptional?: boolean;
}

function lacks(purpose: string, id: Key | string, label: string, columns: Column[]): string {
  const hint =
    typeof id === "string"
      ? didYouMean(
          id,
          columns.flatMap(({ name, alias }) => [alias, name]),
        )
      : "";
  const name = typeof id === "string" ? `"${id}"` : dotted(id.slice(2));
  return `${capitalized(purpose)} uses the column ${name}, which ${label} does not have.${hint}`;
}

function likelyFaultIn(
  scopes: Pick<StageScope, "source" | "joins">[],
  column: Column | undefined,
  fault: () => string,
): string | undefined {
  const isClear =
    !column &&
    scopes.every(({ source, joins }) => [source, ...joins.values()].every(({ coverage }) => coverage === "all"));
  return isClear ? fault() : undefined;
}

function columnsIn(scopes: StageScope[]): Column[] {
  return scopes.length === 1
    ? (scopes[0] as StageScope).source.columns
    : scopes.flatMap(({ source }) => source.columns);
}

function fromUse({ id, purpose, path, column, join, isMissing, isOptional, scope: stage }: ColumnUse): Need {
  const joined = join === undefined ? undefined : stage.joins.get(join);
  const scope = joined ? { source: joined, label: joined.label ?? `the join "${join}"`, joins: new Map() } : stage;
  const label = scope.joins.size > 0 ? `${scope.label}, with its joins,` : scope.label;
  const fault = isMissing ? lacks(purpose, id, label, scope.source.columns) : undefined;
  const likelyFault = likelyFaultIn([scope], column, () => lacks(purpose, id, label, scope.source.columns));
  return {
    kind: "column",
    id,
    purpose,
    path,
    column,
    isMet: Boolean(column),
    fault,
    likelyFault,
    isOptional,
    tables: scope.source.tables,
    among: scope.source.columns,
    isInQuery: true,
  };
}

/** Whether a key of `column_settings` is for one of these columns, and not a leftover. */
function isAmong(columns: Column[], setting: string): boolean {
  const mentions = (text: unknown): boolean => setting.includes(JSON.stringify(text));
  return columns.some(({ name, oldName = name, field, join }) =>
    setting.includes('"join-alias"')
      ? mentions(join) && mentions(field ?? name)
      : mentions(name) || mentions(oldName) || (field && mentions(field)),
  );
}

export class Needs {
  /** `evaluationOf` is asked about the cards that an entity is wired to. */
  constructor(
    private readonly contents: Contents,
    private readonly tracer: ColumnTracer,
    private readonly evaluationOf = (card: Summary): Evaluation => tracer.evaluation(card),
  ) {}

  readonly of = memoized((user: Summary): Need[] => [
    ...this.ofQuery(user),
    ...this.ofWires(user),
    ...this.ofCards(user),
  ]);

  private ofQuery(user: Summary): Need[] {
    const { native = [], isOnlySql = true } = this.contents.queries.get(user) ?? {};
    const needs = isOnlySql ? [] : this.tracer.peek(user).uses.map(fromUse);
    for (const query of native.filter((candidate) => this.tracer.analyser.cardsIn(candidate).length > 0)) {
      const { uses, missing } = this.tracer.analysis(query);
      const need = { kind: "column", purpose: "the SQL", isInQuery: true } as const;
      for (const borrowed of uses.flatMap((use) => use.borrowed ?? [])) {
        const column = this.tracer.cardColumn(borrowed);
        needs.push({ ...need, id: borrowed.name.toLowerCase(), column, isMet: Boolean(column) });
      }
      for (const { name, card } of missing) {
        const source = card === undefined ? undefined : this.tracer.card(card);
        if (!source) continue;
        const fault = lacks(need.purpose, name.value, `the ${describe(source)}`, this.tracer.offeredBy(source).columns);
        needs.push({ ...need, id: name.value.toLowerCase(), path: query.path, isMet: false, fault });
      }
    }
    return needs;
  }

  private ofWires(user: Summary): Need[] {
    return (this.contents.wires.get(user) ?? []).flatMap((wire) => {
      const card = this.contents.outline.get(wire.target);
      if (!card || !this.contents.queries.has(card)) return [];
      if (wire.kind === "input") return this.ofInput(wire, card);
      return wire.kind === "column" ? this.ofColumn(wire, card) : this.ofResult(wire, card, user);
    });
  }

  private ofInput({ input, filter, path, target, targetKind }: InputWire, card: Summary): Need[] {
    const type = this.contents.inputs.get(target)?.get(input);
    if (!filter || !type) return [];
    const purpose = `the filter "${filter.name}"`;
    const tag = this.contents.queries.get(card)?.native[0]?.tags.get(input);
    const neededKind = targetKindOf(tag?.type) ?? targetKind;
    const fits = fitsTag(filter.type, type);
    const isMet = fits && neededKind === targetKind;
    const fault = fits
      ? `Metabase ignores ${purpose} here, because {{${input}}} of the ${describe(card)} is a ${neededKind === "dimension" ? "field filter" : "plain variable"}. Start the target with "${neededKind}", not "${targetKind}".`
      : `${capitalized(purpose)} is of type ${filter.type}, but the variable ${input} of the ${describe(card)} takes ${type}.`;
    return [{ kind: "variable", id: input, purpose, path, of: target, isMet, fault: isMet ? undefined : fault }];
  }

  /**
   * The stages in which a dashboard filter looks for its column. Metabase adds the filter to a stage of a question, or
   * to an extra stage after the last. For a model, it always uses the extra stage.
   */
  private scopesFor({ stage }: ColumnWire, card: Summary): StageScope[] {
    const { scopes, result } = this.evaluationOf(card);
    const after = { source: result, label: "", joins: new Map(), expressions: new Map() };
    if (stage === "result" || card.noun === "model") return [after];
    return stage === undefined || card.noun === "metric" ? [...scopes.toReversed(), after] : [scopes[stage] ?? after];
  }

  private ofColumn(wire: ColumnWire, card: Summary): Need[] {
    const { operator, options, args, places } = readClause(wire.reference);
    const [id] = args;
    if (typeof id !== "string" && !isKey(id)) return [];
    const scopes = this.scopesFor(wire, card);
    const lookUp = (wanted: unknown, given = options): Pick<ColumnUse, "column" | "isMissing"> => {
      const matches = scopes.map((scope) => resolve(scope, wanted, given));
      return matches.find(({ column }) => column) ?? { isMissing: matches.every(({ isMissing }) => isMissing) };
    };
    const needFor = (wanted: Key | string, { column, isMissing }: ReturnType<typeof lookUp>, path: Path): Need => {
      const columns = columnsIn(scopes);
      const complaint = (): string => lacks(wire.purpose, wanted, `the ${describe(card)}`, columns);
      const fault = isMissing ? complaint() : undefined;
      return {
        likelyFault: likelyFaultIn(scopes, column, complaint),
        kind: "column",
        id: wanted,
        purpose: wire.purpose,
        path,
        of: wire.target,
        among: columns,
        column,
        isMet: Boolean(column),
        fault,
      };
    };
    const match = lookUp(id);
    const via = operator === "field" && "via" in match && isKey(match.via) ? match.via : undefined;
    const columnNeed = needFor(id, match, [...wire.path, places[0] as number]);
    columnNeed.filterType = wire.filterType;
    return via ? [columnNeed, needFor(via, lookUp(via, {}), wire.path)] : [columnNeed];
  }

  private ofResult(
    { names, purpose, path, display, target, clicked }: ResultWire,
    card: Summary,
    user: Summary,
  ): Need[] {
    if (display !== undefined && !display.startsWith(`${this.contents.queries.get(card)?.display}`)) return [];
    const { result } = card === user ? this.tracer.peek(card) : this.evaluationOf(card);
    const { columns, unknown } = result;
    const find = (name: string): Column | undefined =>
      resultColumn(columns, name) ??
      columns.find((column) => (column.isFromSql || !display) && column.name.toLowerCase() === name.toLowerCase());
    if (clicked && !isAmong(columns, clicked)) return [];
    // A chart draws the series that remain. If the result has only one column, the chart uses that column.
    const isOptional = names.some(find) || (display !== undefined && columns.length === 1);
    return names.map((id) => {
      const column = find(id);
      const complaint = (): string =>
        lacks(
          display ? `the setting for ${purpose}` : purpose,
          id,
          card === user ? "the result" : `the ${describe(card)}`,
          columns,
        );
      const fault = column || unknown ? undefined : complaint();
      return {
        likelyFault: likelyFaultIn([{ source: result, joins: new Map() }], column, complaint),
        kind: display ? "chart" : "column",
        id,
        purpose,
        path,
        of: target,
        among: columns,
        column,
        isMet: Boolean(column),
        fault,
        isOptional,
      };
    });
  }

  private ofCards(user: Summary): Need[] {
    return user.links.flatMap((link): Need[] => {
      const isUsed = link.model === "Card" && (link.role === "use" || user.model.name === "Action");
      const card = isUsed ? this.contents.outline.get(link.target) : undefined;
      if (!card || card === user) return [];
      const fault = card.archived ? `This uses the ${describe(card)}, which is archived.` : undefined;
      return [{ kind: "card", id: link.target, purpose: "", link, of: link.target, isMet: !card.archived, fault }];
    });
  }
}
