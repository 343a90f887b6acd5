// Node takes longer to find and link 200 small modules than to validate a small tree. So the command runs from a few
// larger files in dist/command. The library and the second thread use the compiled modules as they are.
import { readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { build } from "esbuild";

const OUT = "dist/command";

/** Keeps `import.meta.url` pointing at the compiled module, since code finds other files from there. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const url = `new URL("${relative(OUT, path).replaceAll(sep, "/")}", import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replace(/(?<!")import\.meta\.url/g, url) };
    });
  },
};

export async function bundleCommand() {
  await build({
    entryPoints: ["dist/cli/main.js"],
    outdir: OUT,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins: [keepModuleUrls],
  });
}
