import { asBuffer } from "../base/bytes.js";
import type { Run } from "./runs.js";
import { placeAfter } from "./window.js";

/** Splits a run into runs of about `size` bytes, without cutting a row. Each gets a copy of its bytes. */
export function* splitRun(run: Run, size: number): Generator<Run> {
  let { place } = run;
  let firstRow = 0;
  let start = 0;
  for (const [row, end] of run.ends.entries()) {
    if (end - start < size && row < run.ends.length - 1) continue;
    const longNumbers: Run["longNumbers"] = new Map();
    for (let inner = firstRow; inner <= row; inner++) {
      const spans = run.longNumbers.get(inner);
      if (spans) {
        longNumbers.set(
          inner - firstRow,
          spans.map(([from, to]) => [from - start, to - start]),
        );
      }
    }
    yield {
      section: run.section,
      bytes: new Uint8Array(run.bytes.subarray(start, end)),
      ends: run.ends.slice(firstRow, row + 1).map((at) => at - start),
      firstRow: run.firstRow + firstRow,
      longNumbers,
      place,
    };
    place = placeAfter(place, asBuffer(run.bytes.subarray(start, end + 1)));
    firstRow = row + 1;
    start = end + 1;
  }
}
