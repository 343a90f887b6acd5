import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { changeFolder } from "./apply.js";
import { requireKind } from "./other-kind.js";
import { replaceFile } from "./temporary.js";

/** The location of a file that ships in the package. */
export function bundled(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** Copies the specification of both trees to a file. */
export async function extractSpec({ file = "spec.md" }: { file?: string } = {}): Promise<{ file: string }> {
  const spec = readFileSync(bundled("core-spec/v1/spec.md"));
  const title = spec.subarray(0, spec.indexOf("\n"));
  requireKind(file, "Markdown", (head) => /\.md$/i.test(file) || head.includes(title));
  await replaceFile(file, async (temporary) => writeFileSync(temporary, spec));
  return { file };
}

/** Copies the JSON Schemas into a folder. */
export async function extractSchema({
  folder = ".",
}: {
  folder?: string;
} = {}): Promise<{ folder: string; files: string[] }> {
  const schemas = bundled("core-spec/v1/schemas");
  const files = readdirSync(schemas).sort();
  const plan = files.map((path) => ({ path, content: readFileSync(`${schemas}/${path}`) }));
  await changeFolder(folder, {}, async (writer) => {
    await writer.stage(plan, (_, bytes) => (bytes.includes("json-schema.org") ? undefined : "not a JSON Schema"));
    return { warnings: [] };
  });
  return { folder, files };
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(bundled("package.json"), "utf8")).version;
}
