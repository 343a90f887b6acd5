import { expect, test } from "bun:test";
import { mbtree, readFiles, scratchFolders } from "../../test/helpers";

const scratch = scratchFolders();

test("extract-spec copies the specification", () => {
  const cwd = scratch();
  expect(mbtree(["extract-spec"], { cwd }).status).toBe(0);
  expect(readFiles(cwd)["spec.md"]).toContain("## The metadata tree");
});
