import { ensure, type Key, keyText } from "../base/data.js";
import { deepestFirst } from "../base/graph.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { type Column, type Names, namer } from "../query/columns.js";
import type { CardColumn } from "../query/sql/relation.js";
import { Mapping } from "./mapping.js";

/** Whether the column is one that exists only in the new metadata, beside the old one that will become it. */
type NewNames = Names & { isTwin?: boolean };

/** The names that the columns of cards will have once fields are renamed. */
export class ColumnNames {
  private readonly known = { inScope: new Map<Column, NewNames>(), outside: new Map<Column, NewNames>() };
  private readonly mapping: Mapping;
  private readonly visited = new Set<Column>();
  private readonly targets: Set<string>;

  constructor(
    private readonly project: Project,
    mapping: Mapping,
    private readonly isInScope: (summary: Summary) => boolean,
  ) {
    // A copy, since a column that merely exists does not make an entry one that matches something.
    this.mapping = new Mapping(mapping.entries);
    this.targets = new Set(mapping.entries.map(({ from }) => keyText(this.mapping.apply(from))));
  }

  /** `user` is the entity whose query reads or returns the column. */
  of(column: Column, user: Summary): Names {
    // Sources first, as a long chain of cards would overflow the stack.
    for (const source of deepestFirst(column, ({ inputs }) => inputs.filter((input) => !this.visited.has(input)))) {
      const owner = this.project.outline.get(source.owner);
      this.visited.add(source);
      if (owner) this.namesOf(source, this.isInScope(owner));
    }
    return this.namesOf(column, this.isInScope(user));
  }

  /** The new form of a name that was found to mean this column. */
  respell(written: string, column: Column, user: Summary): string {
    const names = this.of(column, user);
    const spelling = (["alias", "name"] as const).find(
      (key) => written === column[key] || written.endsWith(`__${column[key]}`),
    );
    if (spelling) return written.slice(0, -column[spelling].length) + names[spelling];
    // A name left from when the column had a twin keeps its number, so that the way back restores it.
    const number = written.startsWith(column.alias) ? /^_\d+$/.exec(written.slice(column.alias.length)) : undefined;
    return names.alias === column.alias ? written : names.alias + (number?.[0] ?? "");
  }

  /** The name by which SQL will find a card's column. */
  inSql(used: CardColumn): string {
    const card = this.project.columns().card(used.card);
    const column = this.project.columns().cardColumn(used);
    const alias = card && column && this.of(column, card).alias;
    return alias && alias !== column.alias ? alias : used.name;
  }

  /** Renames by the names in a card's result, as charts know them. */
  inResult(card: Summary | undefined): (name: string) => string {
    const columns = card ? this.project.columns().evaluation(card).result.columns : [];
    return (name) => {
      const column = columns.find((candidate) => candidate.name === name);
      return column && card ? this.of(column, card).name : name;
    };
  }

  private namesOf(column: Column, isInScope: boolean): NewNames {
    const known = this.known[isInScope ? "inScope" : "outside"];
    const keyOf = (key: Key): Key => (isInScope ? this.mapping.apply(key) : key);
    const { siblings } = column;
    if (siblings && !known.has(column)) {
      const namesFor = namer(
        siblings.every(({ isFromSql, given }) => isFromSql && given?.name === given?.alias),
        keyOf,
      );
      for (const sibling of siblings) {
        const given = this.given(sibling, isInScope);
        known.set(
          sibling,
          given.isTwin ? { name: sibling.name, alias: sibling.alias, isTwin: true } : namesFor(sibling, given),
        );
      }
    }
    return ensure(known, column, () => this.given(column, isInScope));
  }

  /** The names before they are made distinct. */
  private given(column: Column, isInScope: boolean): NewNames {
    const {
      inputs: [input],
      inherits,
      owner,
      field,
      isSummary,
      isFromSql,
    } = column;
    if (input && inherits) {
      const summary = this.project.outline.get(owner);
      const names = this.namesOf(input, summary ? this.isInScope(summary) : isInScope);
      const isBySql = isFromSql && !input.isFromSql;
      if (isSummary) return { name: `sum_where_${names.name}`, alias: `sum_where_${names.name}` };
      if (isBySql && names.alias === input.alias) return { ...(column.given ?? column), isTwin: names.isTwin };
      return isBySql ? { ...names, name: names.alias } : names;
    }
    if (!field || column.given || !isInScope) return column.given ?? column;
    const key = this.mapping.apply(field);
    const name = key.slice(3).join(".");
    return { name, alias: name, isTwin: key === field && this.targets.has(keyText(field)) };
  }
}
