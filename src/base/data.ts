export type Data = Record<string, unknown>;

/** Where a value stands in a document. */
export type Path = readonly (string | number)[];

/** A scalar kept as text, because a JavaScript value would lose digits or its type. */
export class Verbatim {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }
}

export function isMap(value: unknown): value is Data {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export function asMap(value: unknown): Data {
  return isMap(value) ? value : {};
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asText(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

/** The maps in a list, and nothing where there is no list. */
export function mapsIn(value: unknown): Data[] {
  return asList(value).filter(isMap);
}

/** Order by code unit, which is the same in every locale. */
export function compareText(a: string, b: string): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

export function sortedBy<T>(items: Iterable<T>, textOf: (item: T) => string): T[] {
  return Array.from(items, (item) => ({ item, text: textOf(item) }))
    .sort((a, b) => compareText(a.text, b.text))
    .map(({ item }) => item);
}

export function ensure<K, V>(map: Map<K, V>, key: K, create: () => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) ensure(groups, keyOf(item), () => []).push(item);
  return groups;
}

export function mapValues(map: Data, change: (value: unknown, key: string) => unknown): Data {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value, key)]));
}

export function omit(map: Data, keys: readonly string[]): Data {
  return Object.fromEntries(Object.entries(map).filter(([key]) => !keys.includes(key)));
}

/** A copy with the keys of every map sorted. At the top level, the keys in `first` come before the others. */
export function sortKeys(value: unknown, first: readonly string[] = []): unknown {
  if (Array.isArray(value)) return value.map((item) => sortKeys(item));
  if (!isMap(value)) return value;
  const keys = new Set([...first.filter((key) => key in value), ...Object.keys(value).sort()]);
  return Object.fromEntries(Array.from(keys, (key) => [key, sortKeys(value[key])]));
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, step) => (value as Data | undefined)?.[step], root);
}

function stepText(step: string | number, index: number): string {
  if (typeof step === "number") return `[${step}]`;
  return index ? `.${step}` : step;
}

/** A path as people write it: `dashcards[2].card_id`. */
export function pathText(path: Path): string {
  return path.map(stepText).join("");
}

/** Copies a string. V8 keeps a file's entire text in memory for as long as a substring of it is in use. */
export function detach<Text extends string>(text: Text): Text {
  // Slicing a concatenation makes V8 copy it. A substring of under 13 characters is always a copy already.
  return text.length < 13 ? text : (` ${text}`.slice(1) as Text);
}

/** A copy with another value at a path that exists. */
export function withValueAt(root: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  const inner = withValueAt(valueAt(root, [step]), rest, value);
  return Array.isArray(root) ? root.with(Number(step), inner) : { ...asMap(root), [step]: inner };
}

/** Caches only the latest result. This suits work that several callers request for the same subject in a row. */
export function memoized<Subject, Answer>(work: (subject: Subject) => Answer): (subject: Subject) => Answer {
  let latest: { subject: Subject; answer: Answer } | undefined;
  return (subject) => {
    if (!latest || latest.subject !== subject) latest = { subject, answer: work(subject) };
    return latest.answer;
  };
}

/** A deep copy in which every string has gone through `detach`. */
export function detached<T>(value: T): T {
  if (typeof value === "string") return detach(value);
  if (Array.isArray(value)) return value.map(detached) as T;
  if (value instanceof Map) return new Map(detached([...value])) as T;
  if (!isMap(value)) return value;
  const copy: Data = { ...value };
  for (const key in copy) copy[key] = detached(copy[key]);
  return copy as T;
}

/** Runs `work` on the first call, and returns the same result from then on. */
export function lazy<Answer>(work: () => Answer): () => Answer {
  let kept: { answer: Answer } | undefined;
  return () => {
    kept ??= { answer: work() };
    return kept.answer;
  };
}

/** A copy with only the given keys, in their order, leaving out null and undefined values. */
export function pickPresent(data: Data, keys: readonly string[]): Data {
  return Object.fromEntries(
    keys.filter((key) => data[key] !== null && data[key] !== undefined).map((key) => [key, data[key]]),
  );
}
