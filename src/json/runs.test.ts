import { expect, test } from "bun:test";
import fc from "fast-check";
import { parseRun } from "./parse";
import { readRuns } from "./runs";

async function readAll(bytes, chunkBytes, runBytes) {
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  const outline = {};
  for await (const run of readRuns("input", chunks(), outline, runBytes)) outline[run.section].push(...parseRun(run));
  return outline;
}

const tricky = fc.string({ unit: fc.constantFrom(...'"\\{}[],: a1é😀\n') });
const value = fc.oneof(fc.jsonValue({ maxDepth: 3 }), tricky, fc.dictionary(tricky, tricky));
const document = fc.dictionary(fc.constantFrom("tables", "fields", 'o"dd'), fc.oneof(fc.array(value), value));
const size = fc.integer({ min: 1, max: 60 });

test("any chunk boundary gives the rows that JSON.parse gives", async () => {
  const property = fc.asyncProperty(document, fc.nat(2), size, size, async (data, indent, chunkBytes, runBytes) => {
    const text = JSON.stringify(data, null, indent);
    expect(await readAll(Buffer.from(text), chunkBytes, runBytes)).toEqual(JSON.parse(text));
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

test("a document cut anywhere is refused", async () => {
  const bytes = Buffer.from('{"a":[{"b":"]}"},[1,2]],"c":{"d":1},"e":[]}');
  for (let length = 1; length < bytes.length; length++) {
    await expect(readAll(bytes.subarray(0, length), 5, 7)).rejects.toThrow("truncated");
  }
});
