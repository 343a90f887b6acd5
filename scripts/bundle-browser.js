// Bundles the style sheet, and each file in src/site/browser/entries as a script of the same name.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const SOURCE = "src/site/browser";
const OUT = "dist/site/assets";

function licenseOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled, but has no license file.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
}

export async function bundleBrowser() {
  const { metafile } = await build({
    entryPoints: [`${SOURCE}/style.css`, `${SOURCE}/entries/*.tsx`],
    entryNames: "[name]",
    outdir: OUT,
    bundle: true,
    minify: true,
    // A browser loads no modules from file://.
    format: "iife",
    target: "es2022",
    metafile: true,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const licenses = [".", ...new Set(packages.sort())].map(licenseOf);
  writeFileSync(`${OUT}/licenses.txt`, licenses.join("\n----------\n\n"));
}
