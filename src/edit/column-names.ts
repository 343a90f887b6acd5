import { ensure, groupBy } from "../base/data.js";
import { deepestFirst } from "../base/graph.js";
import { fieldName, fieldNames, type Key, tableOf } from "../base/keys.js";
import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import { type Column, type Names, namer } from "../query/columns.js";
import type { CardColumn } from "../query/sql/relation.js";
import type { Mapping } from "./mapping.js";

/** The column, then the input that it takes its name from, then that column's input, and so on. */
export function nameChainOf(column: Column): Column[] {
  const chain = [column];
  for (let last = column; last.inherits && !last.isSummary && last.inputs[0]; last = last.inputs[0]) {
    chain.push(last.inputs[0]);
  }
  return chain;
}

function isListed(column: Column): boolean {
  return nameChainOf(column).some((source) => source.isListed);
}

/**
 * If a field is remapped to another field of its table, a result that had both is left with one column. This maps each
 * column that disappears to the column that remains.
 */
function mergedColumns(columns: Column[], keyOf: (key: Key) => Key): Map<Column, Column> {
  const merged = new Map<Column, Column>();
  if (!columns.some(({ fields }) => fields.some((field) => keyOf(field) !== field))) return merged;
  const traced = columns.flatMap((column) => {
    const chain = nameChainOf(column);
    const { field } = chain.at(-1) as Column;
    if (!field || chain.at(-1)?.given) return [];
    const route = chain.map(({ join, via, bucket }) => [join, via, bucket]);
    const target = JSON.stringify([route, tableOf(field), fieldNames(keyOf(field))]);
    return [{ column, target, isRenamed: keyOf(field).at(-1) !== field.at(-1) }];
  });
  for (const same of groupBy(traced, ({ target }) => target).values()) {
    if (!same.some(({ isRenamed }) => isRenamed)) continue;
    const survivor = same.find(({ column, isRenamed }) => isListed(column) || !isRenamed) ?? same[0];
    for (const { column } of same) if (survivor && column !== survivor.column) merged.set(column, survivor.column);
  }
  return merged;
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

  /** The new name of a column in a card's result. `written` decides whether the old or the new `Naming` applies. */
  inResult(written: string, column: Column, card: Summary): string {
    const { name, oldName = name } = this.of(column, card);
    return written === column.name ? name : oldName;
  }

  /** The new form of a name that was found to mean this column. */
  respell(written: string, column: Column, user: Summary): string {
    const names = this.of(column, user);
    const spelling = (["alias", "name"] as const).find(
      (key) => written === column[key] || written.endsWith(`__${column[key]}`),
    );
    if (spelling) return written.slice(0, -column[spelling].length) + names[spelling];
    // A name such as `id_2` may date from when the result had two `id` columns. It keeps its number, so that the
    // reverse remap restores it.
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
      const merged = mergedColumns(siblings, keyOf);
      for (const sibling of siblings) {
        if (!merged.has(sibling)) {
          known.set(sibling, namesFor(sibling, this.given(sibling, isInScope)));
        } else if (!isListed(sibling)) {
          // A query that selects all of a table's columns still returns the old column, so that column still uses up a
          // name.
          namesFor(sibling, sibling.given ?? sibling);
        }
      }
      for (const [column, survivor] of merged) known.set(column, known.get(survivor) as Names);
    }
    return ensure(known, column, () => this.given(column, isInScope));
  }

  /** The column's new names, before repeated names are numbered. */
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
    const name = fieldName(this.mapping.peek(field));
    return { name, alias: name };
  }
}
