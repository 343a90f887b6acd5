import { createRequire } from "node:module";
import type * as JsYaml from "js-yaml-5";
import type * as Yaml from "yaml";

// Most runs read only the block style and need neither library, so each is loaded on first use.

function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= createRequire(import.meta.url)(name) as Library;
    return library;
  };
}

export const jsYaml = lazily<typeof JsYaml>("js-yaml-5");
export const yamlLibrary = lazily<typeof Yaml>("yaml");
