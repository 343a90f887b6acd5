import type { Data } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { describeNonObject, jsonError } from "./diagnose.js";
import { MAX_DEPTH, type Scan, scanValues } from "./scan.js";
import { type Place, Window } from "./window.js";

/** Consecutive rows of one top-level JSON list, as unparsed text. No row is cut. */
export interface Run {
  section: string;
  bytes: Uint8Array;
  /** Where each row ends. The next starts one byte later. */
  ends: Int32Array;
  firstRow: number;
  longNumbers: Scan["longNumbers"];
  place: Place;
}

const MAX_ROW_BYTES = 64 << 20;
const MAX_KEY_BYTES = 4096;
const RUN_BYTES = 512 << 10;
const TRUNCATED = "the file ends before the JSON does: it is truncated. Download it again.";

/** Scans until there is at least one whole value. */
async function nextValues(window: Window, what: string, runBytes: number, most?: number): Promise<Scan> {
  await window.load(runBytes);
  for (;;) {
    const scan = scanValues(window.bytes, most);
    if ((scan.ends[0] ?? window.bytes.length) > MAX_ROW_BYTES) {
      throw jsonError(window.place, `${what} is larger than the limit of ${MAX_ROW_BYTES >> 20} MB.`);
    }
    if (scan.ends.length > 0) return scan;
    if (scan.stop === "too-deep") {
      throw jsonError(window.place, `${what} is nested deeper than the limit of ${MAX_DEPTH} levels.`, window.bytes);
    }
    if (!(await window.load(window.bytes.length * 2 + 1))) {
      throw jsonError(window.place, `in ${what}, ${TRUNCATED}`, window.bytes);
    }
  }
}

async function unexpected(window: Window, expected: string): Promise<MbtreeError> {
  await window.load(RUN_BYTES);
  const found = [...window.bytes.toString("utf8", 0, 4)][0];
  return jsonError(
    window.place,
    found ? `invalid JSON: expected ${expected}, found ${found}` : TRUNCATED,
    window.bytes,
  );
}

async function* readSection(window: Window, section: string, runBytes: number): AsyncGenerator<Run> {
  if (await window.accept("]")) return;
  for (let firstRow = 1; ; ) {
    const { ends, longNumbers, stop } = await nextValues(window, `row ${firstRow} of "${section}"`, runBytes);
    const end = ends.at(-1) as number;
    const { place } = window;
    if (stop === "closed" && window.bytes[end] !== 0x5d) {
      const rest = window.bytes;
      window.take(end);
      throw jsonError(window.place, `invalid JSON: a } stands where the list "${section}" should close.`, rest);
    }
    const bytes = window.take(end);
    yield { section, bytes, ends: new Int32Array(ends), firstRow, longNumbers, place };
    firstRow += ends.length;
    window.take(1);
    if (stop === "closed") return;
  }
}

function takeValue(window: Window, length: number): unknown {
  const { place, bytes } = window;
  try {
    return JSON.parse(window.take(length).toString());
  } catch {
    throw jsonError(place, "the value here is not valid JSON.", bytes);
  }
}

async function readKey(window: Window): Promise<string> {
  await window.peek();
  await window.load(MAX_KEY_BYTES);
  const [quoted] = /^"(?:[^"\\]|\\.)*"/.exec(window.bytes.toString("latin1", 0, MAX_KEY_BYTES)) ?? [];
  if (!quoted && window.bytes[0] === 0x22) throw jsonError(window.place, TRUNCATED, window.bytes);
  if (!quoted) throw await unexpected(window, "a key");
  const key = takeValue(window, quoted.length) as string;
  if (!(await window.accept(":"))) throw await unexpected(window, "a colon");
  return key;
}

/**
 * Streams a JSON object whose large values are lists. Yields the rows of each list in runs, and fills `outline`
 * with the object's keys: an empty list for each list, and the value itself for anything else.
 */
export async function* readRuns(
  file: string,
  chunks: AsyncIterable<Buffer>,
  outline: Data,
  runBytes = RUN_BYTES,
): AsyncGenerator<Run> {
  const iterator = chunks[Symbol.asyncIterator]();
  const window = new Window(file, iterator);
  try {
    if (!(await window.accept("{"))) throw new MbtreeError(`${file} ${describeNonObject(window.bytes)}`);
    if ((await window.peek()) !== "}") {
      do {
        const key = await readKey(window);
        if (Object.hasOwn(outline, key)) throw jsonError(window.place, `the key "${key}" occurs twice.`);
        if (await window.accept("[")) {
          outline[key] = [];
          yield* readSection(window, key, runBytes);
        } else {
          outline[key] = takeValue(window, (await nextValues(window, `"${key}"`, runBytes, 1)).ends[0] as number);
        }
      } while (await window.accept(","));
    }
    if (!(await window.accept("}"))) throw await unexpected(window, "a comma or }");
    if (await window.peek()) throw await unexpected(window, "the end of the file");
  } finally {
    await iterator.return?.();
  }
}
