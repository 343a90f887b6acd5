import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { applyPlan } from "./apply.js";
import { replaceFile } from "./temporary.js";

/** The location of a file that ships in the package. */
export function bundled(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** Copies the specification of both trees to a file. */
export async function extractSpec({ file = "spec.md" }: { file?: string } = {}): Promise<{ file: string }> {
  await replaceFile(file, async (temporary) => writeFileSync(temporary, readFileSync(bundled("core-spec/v1/spec.md"))));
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
  await applyPlan(
    folder,
    files.map((path) => ({ path, content: readFileSync(`${schemas}/${path}`) })),
  );
  return { folder, files };
}
