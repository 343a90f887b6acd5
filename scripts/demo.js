// Regenerates the example company's trees, and checks one against the other.
import { execFileSync } from "node:child_process";

const [metadata, values, tree, content] = ["table_metadata.json", "field_values.json", "databases", "content"].map(
  (name) => `examples/v1/${name}`,
);

for (const args of [
  ["extract-table-metadata", metadata, tree, "--prune"],
  ["extract-field-values", metadata, values, tree, "--prune"],
  ["fmt", content],
  ["validate", content, "--metadata", tree, "--strict"],
]) {
  console.log(`$ mbtree ${args.join(" ")}`);
  execFileSync(process.execPath, ["bin/mbtree.js", ...args], { stdio: "inherit" });
}
