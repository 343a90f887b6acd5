import { createRequire } from "node:module";
import { asMap, type Data, lazy, memoized, type Path, valueAt } from "../base/data.js";
import { didYouMean, nearest } from "../base/suggest.js";
import { shorten } from "../base/text.js";
import { bundled } from "../files/bundled.js";
import type { CheckedFile } from "./file.js";

interface SchemaError {
  keyword: string;
  instancePath: string;
  params: Data;
}

export interface ShapeError extends SchemaError {
  path: Path;
  value: unknown;
}

type Validator = ((data: unknown) => boolean) & { errors?: SchemaError[] };

const validators = lazy((): Record<string, Validator> => createRequire(import.meta.url)(bundled("dist/schemas.cjs")));

function toPath(pointer: string, data: unknown): Path {
  const path: (string | number)[] = [];
  for (const part of pointer.split("/").slice(1)) {
    path.push(Array.isArray(valueAt(data, path)) ? Number(part) : part.replaceAll("~1", "/").replaceAll("~0", "~"));
  }
  return path;
}

function schemaOf({ isSettings, place, entity }: CheckedFile): string | undefined {
  if (isSettings) return "settings";
  return place ? `metadata-${place.role}` : entity?.model.schema;
}

/** Where a document departs from a schema in `core-spec/`. */
export function departures(schema: string, data: unknown): ShapeError[] {
  const validator = validators()[schema];
  if (!validator || validator(data ?? null)) return [];
  const errors = (validator.errors ?? []).filter(({ keyword }) => keyword !== "if");
  return errors.map((error) => {
    const path = toPath(error.instancePath, data);
    return { ...error, path, value: valueAt(data, path) };
  });
}

export const shapeErrors = memoized((file: CheckedFile): ShapeError[] =>
  file.error ? [] : departures(schemaOf(file) ?? "", file.data),
);

const TYPE_WORDS: Record<string, string> = {
  string: "text",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map",
};

/** What is wrong with the value, as the end of a sentence. */
export function complaint({ keyword, params, value }: ShapeError): string {
  switch (keyword) {
    case "required":
    case "dependencies": {
      const misspelling = nearest(`${params.missingProperty}`, Object.keys(asMap(value)));
      return `has no "${params.missingProperty}". ${misspelling ? `Is "${misspelling}" a misspelling of it?` : "Add it."}`;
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
