import { createRequire } from "node:module";
import { asMap, type Data, type Path, pathText, Verbatim, valueAt } from "../base/data.js";
import { didYouMean, nearest } from "../base/suggest.js";
import { shorten } from "../base/text.js";
import { bundled } from "../files/bundled.js";
import type { YamlSyntax } from "../yaml/syntax.js";
import type { Problem } from "./rules.js";
import { retyped } from "./yaml.js";

interface SchemaError {
  keyword: string;
  instancePath: string;
  params: Data;
}

type Validator = ((data: unknown) => boolean) & { errors?: SchemaError[] };

let validators: Record<string, Validator> | undefined;

const TYPE_WORDS: Record<string, string> = {
  string: "text",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map",
};

function toPath(pointer: string, data: unknown): Path {
  const path: (string | number)[] = [];
  for (const part of pointer.split("/").slice(1)) {
    path.push(Array.isArray(valueAt(data, path)) ? Number(part) : part.replaceAll("~1", "/").replaceAll("~0", "~"));
  }
  return path;
}

function complaint({ keyword, params }: SchemaError, value: unknown): string {
  switch (keyword) {
    case "required":
    case "dependencies": {
      const slip = nearest(`${params.missingProperty}`, Object.keys(asMap(value)));
      return `has no "${params.missingProperty}". ${slip ? `Is "${slip}" a misspelling of it?` : "Add it."}`;
    }
    case "type":
      return `must be ${[params.type]
        .flat()
        .flatMap((type) => TYPE_WORDS[`${type}`] ?? [])
        .join(" or ")}.`;
    case "enum":
    case "const": {
      const allowed = [params.allowedValues ?? params.allowedValue].flat().filter((item) => typeof item === "string");
      return `must be ${allowed.join(" or ")}.${didYouMean(String(value), allowed)}`;
    }
    case "minItems":
    case "maxItems":
      return `must have at ${keyword === "minItems" ? "least" : "most"} ${params.limit} items.`;
    case "minimum":
      return `must be at least ${params.limit}.`;
    default:
      return `is "${shorten(String(value), 40)}", which is not of the form ${params.pattern}.`;
  }
}

/** Checks a document against one of the schemas in `core-spec/`. */
export function checkShape(schema: string, data: unknown, syntax: () => YamlSyntax): Problem[] {
  validators ??= createRequire(import.meta.url)(bundled("dist/schemas.cjs")) as Record<string, Validator>;
  const validator = validators[schema] as Validator;
  if (validator(data)) return [];
  const errors = (validator.errors ?? []).filter(({ keyword }) => keyword !== "if");
  return errors.map((error) => {
    const path = toPath(error.instancePath, data);
    const value = valueAt(data, path);
    const isScalar = typeof value === "number" || typeof value === "boolean" || value instanceof Verbatim;
    if (isScalar && error.keyword === "type" && `${error.params.type}`.includes("string")) {
      return retyped(path, syntax().find(path).source, value);
    }
    return { rule: "wrong-shape", path, message: `${pathText(path) || "The file"} ${complaint(error, value)}` };
  });
}
