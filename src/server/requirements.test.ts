import { expect, test } from "bun:test";
import { entity } from "../../test/example";
import { toEntity } from "../content/entity";
import { REQUIREMENTS } from "./requirements";

function versionNeeded(path, model) {
  const file = toEntity(path, entity(model, "Example"));
  return Math.max(0, ...REQUIREMENTS.filter(({ isIn }) => isIn(file)).map(({ since }) => since));
}

test.each([
  ["glossary/churn.yaml", "Glossary", 57],
  ["transforms/transform_tags/daily.yaml", "TransformTag", 57],
  ["python-libraries/common.yaml", "PythonLibrary", 57],
  ["python_libraries/common.yaml", "PythonLibrary", 60],
  ["collections/transforms/sales.yaml", "Collection", 0],
])("%s, a %s, needs version %d", (path, model, version) => {
  expect(versionNeeded(path, model)).toBe(version);
});
