import { type Key, keyText, tableOf } from "../../../base/keys.js";
import { Warehouse } from "../../../warehouse/warehouse.js";
import type { Form } from "../form.js";
import type { Offer, SqlColumn } from "../relation.js";
import { Tables } from "../tables.js";
import type { Meaning, Trace } from "../trace.js";
import { ColumnNames, type NewNames } from "./new-names.js";

/** A table or a card that the query reads. */
interface Read extends Offer {
  source: Key | string;
}

function idOf(source: Key | string): string {
  return typeof source === "string" ? source : keyText(source);
}

function repeatsIn(columns: SqlColumn[]): string[] {
  const names = columns.map(({ name }) => name.toLowerCase());
  const seen = new Set<string>();
  return names.filter((name) => seen.has(name) || !seen.add(name));
}

/** Reads a rewritten query in the renamed warehouse, to see that each name in it still means what it did. */
export class Rebinding {
  private readonly columns: ColumnNames;
  private readonly reads: Read[];

  constructor(
    private readonly form: Form,
    private readonly names: NewNames,
  ) {
    const { tables, sources } = form.trace;
    this.columns = new ColumnNames(form.trace, names);
    this.reads = Array.from(new Map(sources.map((source) => [idOf(source), source])).values(), (source): Read => {
      const { columns, open } = typeof source === "string" ? tables.relationOfCard(source) : tables.relationOf(source);
      return { source, names: columns.map(({ name }) => name), coverage: open.length === 0 ? "all" : "some" };
    });
    this.addSupposed();
  }

  /** The columns of its tables and cards that get a new name. */
  get renamed(): { source: Key | string; old: string; name: string }[] {
    return this.reads
      .flatMap(({ source, names }) => names.map((old) => ({ source, old, name: this.columns.in(source, old) })))
      .filter(({ old, name }) => old !== name);
  }

  /**
   * For a source whose columns are not all known, adds the columns that the query or the mapping shows to exist. Only
   * two kinds matter: columns that are renamed, and columns that already have one of the new names.
   */
  private addSupposed(): void {
    const { uses } = this.form.trace;
    const supposed = [
      ...this.names.entries.map(({ from }) => from).filter((key) => key.length === 4),
      ...uses.flatMap(({ keys }) => keys.filter((key) => key.length === 4)),
    ].map((key) => ({ source: tableOf(key) as Key | string, name: `${key[3]}` }));
    for (const { card, name } of uses.flatMap(({ borrowed }) => borrowed ?? [])) supposed.push({ source: card, name });
    const open = new Map(
      this.reads.filter(({ coverage }) => coverage !== "all").map((read) => [idOf(read.source), read]),
    );
    const add = (accepts: (source: Key | string, name: string) => boolean): void => {
      for (const { source, name } of supposed) {
        const known = open.get(idOf(source))?.names;
        const isNew = known?.every((other) => other.toLowerCase() !== name.toLowerCase());
        if (isNew && accepts(source, name)) known?.push(name);
      }
    };
    add((source, name) => this.columns.in(source, name) !== name);
    const taken = new Set(this.renamed.map(({ name }) => name.toLowerCase()));
    add((_, name) => taken.has(name.toLowerCase()));
  }

  /** The column names before the rename. The metadata may have a new name already, and that column is left out. */
  private oldNames({ source, names }: Read): string[] {
    const isRenamed = (name: string): boolean => this.columns.in(source, name) !== name;
    const taken = new Set(names.filter(isRenamed).map((name) => this.columns.in(source, name).toLowerCase()));
    return names.filter((name) => isRenamed(name) || !taken.has(name.toLowerCase()));
  }

  private read(text: string, isRenamed: boolean): Trace {
    const { database, engine, offerOf } = this.form.trace.tables;
    const keyOf = (key: Key): Key => (isRenamed ? this.columns.keyOf(key).with(0, database) : key);
    const warehouse = new Warehouse();
    const offers = new Map<string, Offer>();
    warehouse.database(database).coverage = "all";
    for (const read of this.reads) {
      const { source, coverage } = read;
      const names = this.oldNames(read).map((name) => (isRenamed ? this.columns.in(source, name) : name));
      const key = typeof source === "string" ? undefined : keyOf(source);
      if (key) warehouse.add(key);
      if (key && coverage === "all" && !offerOf(source)) {
        for (const name of names) warehouse.add([...key, name]);
      } else {
        offers.set(idOf(key ?? source), { names, coverage });
      }
    }
    return this.form.retrace(
      text,
      new Tables(warehouse, database, (source) => offers.get(idOf(source)), engine),
      keyOf,
    );
  }

  after(text: string): Trace {
    return this.read(text, true);
  }

  /** Why the rewritten query may not mean the same, if it may not. */
  unsafeReason(after: Trace): string | undefined {
    const before = this.read(this.form.expansion.text, false);
    const columns = new ColumnNames(before, this.names);
    const describe = ({ found }: Meaning, nameOf: (column: SqlColumn) => string): string =>
      [...(found?.matches ?? []), ...(found?.rival ? [found.rival] : [])]
        .map(({ column, place }) => [place, column.isSupposed, column.site?.id ?? nameOf(column).toLowerCase()].join())
        .sort()
        .join(";");
    const changed = after.meanings.find((meaning, index) => {
      const old = before.meanings[index];
      // A query may use the new name already.
      if (old?.isMissing && (meaning.found?.matches.length ?? 0) < 2) return false;
      return (
        !old ||
        describe(old, (column) => columns.of(column)[0] ?? column.name) !== describe(meaning, ({ name }) => name)
      );
    });
    if (before.meanings.length !== after.meanings.length) return "a join would match other columns";
    if (changed) return `the query already calls something else ${changed.name.value}`;
    for (const [index, derived] of after.derived.entries()) {
      const old = repeatsIn(before.derived[index] ?? []);
      const repeats = repeatsIn(derived);
      if (repeats.length > old.length) {
        return `the query already calls something else ${repeats.find((name) => !old.includes(name)) ?? repeats[0]}`;
      }
    }
    const named = ({ result }: Trace): string[] => result.columns.filter(({ site }) => site).map(({ name }) => name);
    const names = named(after);
    const lost = named(before).find((name, index) => name && name !== names[index]);
    return lost && `its column ${lost} would get another name`;
  }
}
