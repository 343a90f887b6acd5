import { asMap, Verbatim } from "../base/data.js";

/** `JSON.stringify`, except that long numbers keep their digits. */
export function exactJson(value: unknown): string {
  if (value instanceof Verbatim) {
    return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]\d+)?$/.test(value.text) ? value.text : JSON.stringify(value);
  }
  if (Array.isArray(value)) return `[${value.map(exactJson).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  return `{${Object.entries(asMap(value))
    .map(([key, item]) => `${JSON.stringify(key)}:${exactJson(item)}`)
    .join(",")}}`;
}
