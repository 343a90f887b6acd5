// Regenerates the example company's metadata tree.
import { execFileSync } from "node:child_process";

const [metadata, values, tree] = ["table_metadata.json", "field_values.json", "databases"].map(
  (name) => `examples/v1/${name}`,
);

for (const args of [
  ["extract-table-metadata", metadata, tree, "--prune"],
  ["extract-field-values", metadata, values, tree, "--prune"],
]) {
  console.log(`$ mbtree ${args.join(" ")}`);
  execFileSync(process.execPath, ["bin/mbtree.js", ...args], { stdio: "inherit" });
}
