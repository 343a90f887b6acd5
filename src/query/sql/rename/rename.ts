import { ensure } from "../../../base/data.js";
import { type Key, keyText, tableText } from "../../../base/keys.js";
import type { Splice } from "../../../base/splice.js";
import type { FullAnalysis } from "../analyse.js";
import type { CaseRule, Engine, Identifier, Origin } from "../engines.js";
import { UnreadableSql } from "../expand.js";
import type { Form } from "../form.js";
import type { Use } from "../relation.js";
import { canStandBare, spell } from "../spell.js";
import type { Trace } from "../trace.js";
import { aliasEdits } from "./keep-names.js";
import { ColumnNames, type NewNames } from "./new-names.js";
import { Rebinding } from "./rebind.js";
import { whyUnsafeByColumnNames, whyUnsafeInFilters, whyUnsafeInStrings, whyUnsafeInUnknownNames } from "./unsafe.js";

export type { NewNames };

export interface Renaming {
  /** The edits to the query's text (under the key `undefined`) and to each snippet (under its id). */
  splices: Map<string | undefined, Splice[]>;
  /** The edits to the `alias` of each tag, by the tag's name. */
  aliases?: Map<string, Splice[]>;
  /** Why the query cannot be rewritten with certainty. */
  unsafeReason?: string;
}

function firstOf<Item>(items: Iterable<Item>, reasonOf: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const unsafeReason = reasonOf(item);
    if (unsafeReason) return unsafeReason;
  }
  return undefined;
}

/** Collects the edits. Each method returns the first reason why the query is unsafe to rewrite, or undefined. */
class Renamer {
  /** By place, since a snippet may be included twice. */
  readonly edits = new Map<string, Origin & Splice>();
  private readonly quotesFreely: boolean;
  /** Whether a word in double quotes might be a string, because neither the engine nor the query rules that out. */
  private readonly mayQuoteText: boolean;

  constructor(
    private readonly analysis: FullAnalysis,
    private readonly engine: Engine,
    private readonly names: NewNames,
  ) {
    const written = analysis.uses.flatMap(({ name, schema }) => (schema ? [schema, name] : [name]));
    const free = written.filter(({ value, isQuoted }) => !isQuoted || canStandBare(value, engine.columns, engine));
    this.quotesFreely = free.filter(({ isQuoted }) => isQuoted).length > free.length / 2;
    this.mayQuoteText =
      engine.namesLike === "unknown" &&
      !analysis.forms.some(({ expansion }) => /\."|"\.|\b(?:from|join)\s+"/i.test(expansion.text));
  }

  run(): string | undefined {
    const { forms, uses, passedOn } = this.analysis;
    // Even a query that is left alone shows that these entries match something.
    for (const key of [...uses.flatMap(({ keys }) => keys), ...passedOn]) this.names.apply(key);
    const rebindings = new Map(forms.map((form) => [form, new Rebinding(form, this.names)]));
    const unsafeReason = firstOf(rebindings, ([form, { renamed }]) =>
      this.renameNames(
        form,
        renamed.map(({ old }) => old),
      ),
    );
    const affected = [...rebindings].filter(([, { renamed }]) => this.edits.size + renamed.length > 0);
    return unsafeReason ?? this.keepMeaning(affected);
  }

  private renameNames(form: Form, oldColumns: string[]): string | undefined {
    const { trace } = form;
    const columns = new ColumnNames(trace, this.names);
    const uncertain = new Set(trace.uses.flatMap(({ keys, isCertain }) => (isCertain ? [] : keys.map(keyText))));
    const isPlaced = ({ keys }: Use): boolean => keys.every((key) => !uncertain.has(tableText(key)));
    return (
      firstOf(trace.uses, (use) =>
        use.columns
          ? this.column(use, columns, isPlaced(use))
          : (this.table(trace, use, 1, use.schema) ?? this.table(trace, use, 2, use.name)),
      ) ??
      whyUnsafeInUnknownNames(form, this.names, oldColumns) ??
      whyUnsafeByColumnNames(trace, this.names) ??
      whyUnsafeInFilters(trace, this.names) ??
      whyUnsafeInStrings(trace, this.names)
    );
  }

  private keepMeaning(rebindings: [Form, Rebinding][]): string | undefined {
    const edited = ({ expansion }: Form): string => expansion.edited([...this.edits.values()]);
    try {
      const aliases = rebindings.map(([form, rebinding]) => ({
        form,
        splices: aliasEdits(form.trace, rebinding.after(edited(form))),
      }));
      return (
        firstOf(aliases, ({ form, splices }) => firstOf(splices, (splice) => this.alias(form, splice))) ??
        firstOf(rebindings, ([form, rebinding]) => rebinding.unsafeReason(rebinding.after(edited(form))))
      );
    } catch (error) {
      if (error instanceof UnreadableSql) return `with the new names, ${error.message}`;
      throw error;
    }
  }

  private alias({ expansion }: Form, { start, end, text }: Splice): string | undefined {
    // An insertion belongs to what stands before it.
    const origin = expansion.origin(Math.min(start, end - 1), end);
    if (!origin) return "the name of a column of its result is put together from a tag";
    this.add({ ...origin, start: origin.end - (end - start), text });
    return undefined;
  }

  private column(use: Use, columns: ColumnNames, isPlaced: boolean): string | undefined {
    const { name: written, keys, borrowed = [] } = use;
    const [name, other] = columns.ofAll(use.columns ?? []);
    if (name === undefined) return undefined;
    if (!written.source) return "a NATURAL JOIN matches columns by name";
    if (!use.isCertain || !isPlaced || other !== undefined) return `${written.value} may stand for more than one thing`;
    if (this.mayQuoteText && written.source.startsWith('"')) {
      return `without metadata, it is unclear whether ${written.source} is a column or text`;
    }
    return this.respell(written, keys[0]?.[3] ?? borrowed[0]?.name ?? written.value, name, this.engine.columns);
  }

  private table(trace: Trace, use: Use, level: number, written: Identifier | undefined): string | undefined {
    const { apply } = this.names;
    const key = use.keys.find((old) => (apply(old)[level] || null) !== (old[level] || null));
    if (!key || (!written && use.isQualifier)) return undefined;
    if (!written) return `${use.name.value} is written without its schema`;
    const name = apply(key)[level];
    const isUnanimous = use.keys.every((other: Key) => apply(other)[level] === name);
    if (!use.isCertain || (use.isShared && level === 2) || !isUnanimous) {
      return `${written.value} may stand for more than one thing`;
    }
    const old = key[level];
    if (!name || !old) return `the schema of ${use.name.value} would be added or removed`;
    if (level === 1 && old.includes(".") && !written.value.includes(".")) {
      return this.schemaInCatalog(written, old, name);
    }
    const hiding = use.schema ? undefined : trace.commonTables;
    const taken = use.hasAlias ? hiding : trace.aliases;
    if (level === 2 && taken?.has(name.toLowerCase())) return `the query already calls something else ${name}`;
    return this.respell(written, old, name, this.engine.tables);
  }

  /** Both names are `catalog.schema`, of which SQL writes each part by itself. */
  private schemaInCatalog(written: Identifier, old: string, name: string): string | undefined {
    const catalog = old.slice(0, old.indexOf(".") + 1);
    if (!name.startsWith(catalog)) return `the catalog of ${written.value} changes`;
    return this.respell(written, old.slice(catalog.length), name.slice(catalog.length), this.engine.tables);
  }

  private respell(written: Identifier, old: string, name: string, rule: CaseRule): string | undefined {
    const { engine, quotesFreely } = this;
    if (!written.origin) return `${written.value} is put together from a tag`;
    const text = spell(written, old, name, { rule, engine, quotesFreely });
    if (text === undefined) return `${name} needs quotes, and without metadata it is unclear which kind`;
    this.add({ ...written.origin, text });
    return undefined;
  }

  private add(edit: Origin & Splice): void {
    this.edits.set(JSON.stringify([edit.snippet, edit.tag, edit.start, edit.end]), edit);
  }
}

/** Works out the edits that a rename needs in a query. If any of them is unsafe, it returns none, with the reason. */
export function renameIn(analysis: FullAnalysis, engine: Engine, names: NewNames): Renaming {
  const renamer = new Renamer(analysis, engine, names);
  const unsafeReason = renamer.run();
  const splices = new Map<string | undefined, Splice[]>();
  if (unsafeReason) {
    // Marks the entries that may concern this query as used, so that they are not reported as matching nothing.
    const tables = new Set(analysis.uses.flatMap(({ keys }) => keys.map(keyText)));
    const text = analysis.forms[0]?.expansion.text.toLowerCase() ?? "";
    for (const { from } of names.entries) {
      if (tables.has(tableText(from)) || text.includes(`${from.at(-1)}`.toLowerCase())) names.apply(from);
    }
    return { splices, unsafeReason };
  }
  const aliases = new Map<string, Splice[]>();
  for (const { snippet, tag, start, end, text } of renamer.edits.values()) {
    const list = tag === undefined ? ensure(splices, snippet, () => []) : ensure(aliases, tag, () => []);
    list.push({ start, end, text });
  }
  for (const list of splices.values()) list.sort((a, b) => a.start - b.start || a.end - b.end);
  return { splices, aliases };
}
