import { createRequire } from "node:module";
import { type Data, lazy, memoized, type Path, valueAt } from "../base/data.js";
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

/** Where a file departs from its schema in `core-spec/`. */
export const shapeErrors = memoized((file: CheckedFile): ShapeError[] => {
  const validator = file.error ? undefined : validators()[schemaOf(file) ?? ""];
  if (!validator || validator(file.data ?? null)) return [];
  const errors = (validator.errors ?? []).filter(({ keyword }) => keyword !== "if");
  return errors.map((error) => {
    const path = toPath(error.instancePath, file.data);
    return { ...error, path, value: valueAt(file.data, path) };
  });
});
