import { expect, test } from "bun:test";
import { findingsAsSarif } from "./sarif";

function resultOf(more) {
  const finding = { rule: "missing-reference", severity: "error", file: "a.yaml", line: 1, message: "", ...more };
  return JSON.parse(findingsAsSarif({ findings: [finding] })).runs[0].results[0];
}

test("braces are no placeholders", () => {
  expect(resultOf({ message: "{{tag}} and {0}" }).message.text).toBe("{{{{tag}}}} and {{0}}");
});

test("a result has at most 1,000 locations", () => {
  const { locations, relatedLocations } = resultOf({ related: Array.from({ length: 1500 }, (_, at) => `${at}.yaml`) });
  expect(locations.length + relatedLocations.length).toBe(1000);
});
