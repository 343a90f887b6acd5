import { readFileSync } from "node:fs";
import { bundled } from "../files/bundled.js";

/** A file that the build has made for the browser: `style.css`, `licenses.txt`, or `<entry>.js`. */
export function asset(name: string): string {
  return readFileSync(bundled(`dist/site/assets/${name}`), "utf8");
}
