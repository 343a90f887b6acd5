import { expect, test } from "bun:test";
import { patchYaml } from "./patch";
import { parseYaml } from "./read";
import { whyUnsafeToRewrite } from "./verify";

test.each([
  ["a:\n- - x\n  -\n- - y\n", { a: [["x", null], ["y"]] }],
  ["a: [\n1,\n]\nb: 'x\ny'\n", { a: [1], b: "x y" }],
  ["a: x\ty\t\nb: 'x\n\ty' # c\td\nc: |\n  \tx\n", { a: "x\ty", b: "x y", c: "\tx\n" }],
  ["a: &a {x: 1, y: 2}\nb:\n  y: 3\n  <<: *a\n", { a: { x: 1, y: 2 }, b: { x: 1, y: 3 } }],
])("both parsers read %j as the server does", (text, value) => {
  expect(parseYaml(text)).toEqual(value);
  expect(whyUnsafeToRewrite(text, value)).toBeUndefined();
});

test.each([
  ["a:\tb\n", 1],
  ["a:\n-\tb\n", 2],
  ["a:\t\n  b: 1\n", 1],
  ["a: 1\n\t\nb: 2\n", 2],
  ["a:\n  b: x\n   \ty\n", 3],
  ["a: 'x'\t\n", 1],
  ['{\n\t"a": 1\n}', 2],
])("the tab in %j is refused", (text, line) => {
  expect(() => parseYaml(text)).toThrow(expect.objectContaining({ line, message: expect.stringContaining("tab") }));
});

test("the second parser objects to a misreading, and to a list as a key", () => {
  expect(whyUnsafeToRewrite("a:\n- - x\n  -\n- - y\n", { a: [["x", null, ["y"]]] })).toContain("disagree");
  expect(() => patchYaml("f", "[name, A]: 1\nb: 2\n", { b: 3 })).toThrow("list or a map as a key");
});
