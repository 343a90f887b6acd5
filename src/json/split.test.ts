import { expect, test } from "bun:test";
import { RunParser } from "./parse";
import { readRuns } from "./runs";
import { splitRun } from "./split";

/** Each row's value, and the message that would say where it is. */
function describeRows(run) {
  const parser = new RunParser(run);
  return Array.from(run.ends, (_, row) => [parser.parse(row), parser.error(row, "is bad.").message]);
}

test.each([1, 30, 70, 1000])("pieces of %d bytes give the same rows at the same places", async (size) => {
  const rows = ['{"a":"é"}', "\n[9007199254740993,1E400]", '\n\n "x"', "1", '\n{"b":0.12345678901234567890123}'];
  async function* chunks() {
    yield Buffer.from(`{\n"rows":[${rows},${rows}]}`);
  }
  const [run] = await Array.fromAsync(readRuns("file", chunks(), {}));
  const pieces = [...splitRun(run, size)];
  expect(pieces.length > 1).toBe(size < run.bytes.length);
  expect(pieces.flatMap(describeRows)).toEqual(describeRows(run));
});
