import { readFileSync } from "node:fs";
import { asMap, isMap, lazy } from "../base/data.js";
import { MbtreeError, UsageError } from "../base/errors.js";
import { dotted, type Key, keyText } from "../base/keys.js";
import { didYouMean } from "../base/suggest.js";
import { keysNamed, splitDotted, tailsOf, theOnly } from "../content/lookup.js";
import { foldedColumn } from "../warehouse/warehouse.js";
import { readYaml } from "../yaml/read.js";

const LEVELS = ["database", "schema", "table", "field"] as const;

type Level = (typeof LEVELS)[number];

/** Each entry is `old=new`, where `old` is a dotted name or a unique end of one. */
export type MappingOptions = Partial<Record<Level, string[]>> & {
  /** A YAML or JSON file of such entries: `databases`, `schemas`, `tables` and `fields`, each a map from old to new. */
  map?: string;
};

export interface Request {
  level: Level;
  from: string;
  to: string;
}

export interface Entry {
  text: string;
  from: Key;
  /** The parts that take the place of the last ones of `from`. */
  to: Key;
}

function fromFile(file: string): Request[] {
  const data = readYaml(file, readFileSync(file));
  const sections = LEVELS.map((level) => `${level}s`);
  if (!isMap(data)) throw new MbtreeError(`${file} must be a map with any of the keys ${sections.join(", ")}.`);
  return Object.entries(data).flatMap(([section, pairs]) => {
    const level = LEVELS.find((name) => section === name || section === `${name}s`);
    if (!level) {
      throw new MbtreeError(
        `${file} has the key "${section}", but only ${sections.join(", ")} mean anything.${didYouMean(section, sections)}`,
      );
    }
    if (pairs !== null && !isMap(pairs)) {
      throw new MbtreeError(`In ${file}, "${section}" must be a map from old names to new ones.`);
    }
    return Object.entries(asMap(pairs)).map(([from, to]) => {
      if (typeof to !== "string") {
        throw new MbtreeError(`In ${file}, the new name for "${from}" must be text. Put it in quotes.`);
      }
      return { level, from, to };
    });
  });
}

export function requestsOf(options: MappingOptions): Request[] {
  const given = LEVELS.flatMap((level) =>
    (options[level] ?? []).map((text) => {
      const [, from, to] = /^((?:"[^"]*"|[^=])+)=(.*)$/s.exec(text) ?? [];
      if (from === undefined || to === undefined) throw new UsageError(`Write --${level} as old=new, not "${text}".`);
      return { level, from, to };
    }),
  );
  return [...given, ...(options.map === undefined ? [] : fromFile(options.map))];
}

function resolve({ level, from, to }: Request, known: Key[], possible: () => Key[]): Entry {
  const depth = LEVELS.indexOf(level) + 1;
  const text = `${from}=${to}`;
  const candidates = known
    .filter((key) => key.length >= depth)
    .map((key) => (level === "field" ? key : key.slice(0, depth)));
  const matches = keysNamed(from, candidates);
  if (matches.length === 0 && depth > 2) {
    matches.push(
      ...keysNamed(
        from,
        possible().filter(({ length }) => length === depth),
      ),
    );
  }
  // Accept a full name in a known database: it may occur only in SQL, which cannot be resolved without this entry.
  const spelled = splitDotted(from);
  if (
    matches.length === 0 &&
    depth > 1 &&
    spelled.length === depth &&
    known.some(([database]) => database === spelled[0])
  ) {
    matches.push(spelled.map((part) => part || null));
  }
  const key = theOnly(from, level, matches, dotted, () => tailsOf(candidates));
  const parts = level === "database" && !to.startsWith('"') ? [to] : splitDotted(to);
  const kept = dotted(key.slice(0, level === "table" ? 1 : -1));
  const [movable, leading] = level === "table" ? [2, parts.slice(0, -2)] : [1, parts.slice(0, -1)];
  if (leading.length > 0 && !`.${kept}`.endsWith(`.${dotted(leading)}`)) {
    throw new UsageError(
      `In ${text}, give only the new name, in quotes if it holds a dot. To change the database, add --database.`,
    );
  }
  if (level !== "schema" && parts.at(-1) === "") throw new UsageError(`In ${text}, the new name is missing.`);
  const isSchemaless = level === "table" && key[1] === null && parts.length === 2 && parts[0] === key[0];
  return { text, from: key, to: parts.slice(isSchemaless ? -1 : -movable).map((part) => part || null) };
}

/** New names for databases, schemas, tables and fields. All entries apply at once, each to the old names. */
export class Mapping {
  private readonly byKey = new Map<string, Entry>();
  /** The entries that have applied to something. */
  readonly used = new Set<Entry>();

  constructor(readonly entries: Entry[]) {
    for (const entry of entries) {
      const other = this.byKey.get(keyText(entry.from));
      if (other && keyText(other.to) !== keyText(entry.to)) {
        throw new UsageError(`${other.text} and ${entry.text} contradict each other.`);
      }
      this.byKey.set(keyText(entry.from), entry);
    }
    this.entries = [...this.byKey.values()];
  }

  /** `possible` gives the keys to try for a name that matches none of `known`. */
  static resolve(requests: Request[], known: Key[], possible = (): Key[] => []): Mapping {
    const once = lazy(possible);
    return new Mapping(requests.map((request) => resolve(request, known, once)));
  }

  /** Returns the new key, or the same object if no entry applies. It marks the entries that apply as used. */
  apply = (key: Key): Key => this.map(key, this.used);

  /** Like `apply`, but marks no entry as used. */
  peek = (key: Key): Key => this.map(key);

  private map(key: Key, used?: Set<Entry>): Key {
    let result = key;
    for (let length = 1; length <= key.length; length++) {
      const entry = this.byKey.get(keyText(key.slice(0, length)));
      if (!entry) continue;
      used?.add(entry);
      result = result.toSpliced(length - entry.to.length, entry.to.length, ...entry.to);
    }
    const column = this.byKey.has(keyText(key)) ? undefined : foldedColumn(key);
    if (!column || !this.byKey.has(keyText(column))) return result;
    return result.with(3, `${this.map(column, used)[3]}${key[3]?.slice(column[3]?.length)}`);
  }
}
