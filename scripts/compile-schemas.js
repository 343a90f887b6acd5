import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";

const FOLDER = "core-spec/v1/schemas";

/** Turns the schemas into plain functions, so that a run neither loads Ajv nor compiles anything. */
export function compileSchemas() {
  const files = readdirSync(FOLDER);
  const schemas = files.map((file) => JSON.parse(readFileSync(`${FOLDER}/${file}`, "utf8")));
  const ajv = new Ajv({
    schemas,
    allErrors: true,
    strictTypes: false,
    strictTuples: false,
    messages: false,
    inlineRefs: false,
    code: { source: true },
  });
  const code = standalone(ajv, Object.fromEntries(files.map((file) => [basename(file, ".json"), file])));
  if (code.includes("require(")) throw new Error("A schema uses a keyword that needs Ajv at run time.");
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/schemas.cjs", code);
}
