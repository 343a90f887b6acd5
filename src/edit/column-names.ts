import { ensure, type Key, keyText } from "../base/data.js";
import { deepestFirst } from "../base/graph.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { type Column, type Names, namer } from "../query/columns.js";
import type { CardColumn } from "../query/sql/relation.js";
import type { Mapping } from "./mapping.js";

/** A column, and then those from which it takes its name. */
export function namesakesOf(column: Column): Column[] {
  const chain = [column];
  for (let last = column; last.inherits && !last.isSummary && last.inputs[0]; last = last.inputs[0]) {
    chain.push(last.inputs[0]);
  }
  return chain;
}

/** The names that the columns of cards will have once fields are renamed. */
export class ColumnNames {
  private readonly known = { inScope: new Map<Column, Names>(), outside: new Map<Column, Names>() };
  private readonly visited = new Set<Column>();

  constructor(
    private readonly project: Project,
    private readonly mapping: Mapping,
    private readonly isInScope: (summary: Summary) => boolean,
  ) {}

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

  private namesOf(column: Column, isInScope: boolean): Names {
    const known = this.known[isInScope ? "inScope" : "outside"];
    const keyOf = (key: Key): Key => (isInScope ? this.mapping.peek(key) : key);
    const { siblings } = column;
    if (siblings && !known.has(column)) {
      const namesFor = namer(
        siblings.every(({ isFromSql, given }) => isFromSql && given?.name === given?.alias),
        keyOf,
      );
      const successors = this.successors(siblings, keyOf);
      for (const sibling of siblings) {
        known.set(
          sibling,
          namesFor(sibling, (successors.has(sibling) && sibling.given) || this.given(sibling, isInScope)),
        );
      }
      for (const [old, successor] of successors) known.set(old, known.get(successor) as Names);
    }
    return ensure(known, column, () => this.given(column, isInScope));
  }

  /** Where a table has both the old field and the new one, a query of all its columns keeps both, and references move over. */
  private successors(siblings: Column[], keyOf: (key: Key) => Key): Map<Column, Column> {
    const fieldOf = (column: Column): Key | undefined => {
      const chain = namesakesOf(column);
      return chain.some(({ isListed }) => isListed) ? undefined : chain.at(-1)?.field;
    };
    const pairs = new Map<Column, Column>();
    for (const column of siblings.filter(({ fields }) => fields.some((field) => keyOf(field) !== field))) {
      const field = fieldOf(column);
      const wanted = field && keyText([...field.slice(0, 3), ...keyOf(field).slice(3)]);
      const successor =
        wanted &&
        siblings.find((other) => {
          const own = other !== column && other.join === column.join ? fieldOf(other) : undefined;
          return own && keyText(own) === wanted && keyOf(own).at(-1) === own.at(-1) && own.at(-1) !== field.at(-1);
        });
      if (successor) pairs.set(column, successor);
    }
    return pairs;
  }

  /** The names before they are made distinct. */
  private given(column: Column, isInScope: boolean): Names {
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
      if (isBySql && names.alias === input.alias) return column.given ?? column;
      return isBySql ? { ...names, name: names.alias } : names;
    }
    if (!field || column.given || !isInScope) return column.given ?? column;
    const name = this.mapping.peek(field).slice(3).join(".");
    return { name, alias: name };
  }
}
