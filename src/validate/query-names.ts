import { asList, asMap, type Data, isMap, mapsIn, type Path } from "../base/data.js";
import { didYouMean } from "../base/suggest.js";
import type { Clause } from "../query/mbql/read.js";
import type { Problem } from "./rules.js";

function expressionNames({ expressions }: Data): string[] {
  return isMap(expressions)
    ? Object.keys(expressions)
    : asList(expressions).map((clause) => `${asMap(asList(clause)[1])["lib/expression-name"]}`);
}

function readsCard(stage: Data): boolean {
  return "source-card" in stage || typeof stage["source-table"] === "string";
}

/** Releases differ in which stages see a name, so one that is defined anywhere in the query passes. */
export class QueryNames {
  private readonly expressions: string[];
  /** Unknown where a card, which has joins of its own, is read. */
  private readonly joins: string[] | undefined;

  constructor(stages: Data[]) {
    const aliases = stages.flatMap(({ joins }) => mapsIn(joins)).map(({ alias }) => `${alias}`);
    this.expressions = stages.flatMap(expressionNames);
    this.joins = stages.some(readsCard) ? undefined : aliases;
  }

  check({ operator, options, args: [name] }: Clause, path: Path): Problem | undefined {
    if (operator === "expression") return undefinedName("custom column", name, this.expressions, path);
    return this.joins && undefinedName("join", options["join-alias"], this.joins, path);
  }
}

function undefinedName(noun: string, name: unknown, defined: string[], path: Path): Problem | undefined {
  if (typeof name !== "string" || defined.includes(name)) return undefined;
  const hint = didYouMean(name, defined) || " Define it, or remove what uses it.";
  return { rule: "undefined-name", path, message: `The query has no ${noun} named "${name}".${hint}` };
}
