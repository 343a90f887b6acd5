import { createRequire } from "node:module";
import type * as JsYaml from "js-yaml-5";
import type * as Yaml from "yaml";
import { lazy } from "../base/data.js";

// Most runs read only the block style and need neither library, so each is loaded on first use.

const load = createRequire(import.meta.url);

export const jsYaml = lazy((): typeof JsYaml => load("js-yaml-5"));
export const yamlLibrary = lazy((): typeof Yaml => load("yaml"));
