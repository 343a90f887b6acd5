import { Option } from "commander";
import { metadataOption } from "./command.js";
import { mapOption } from "./mapping.js";

export function commaList(flags: string, description: string): Option {
  return new Option(flags, `${description} (comma-separated, repeatable)`).argParser(
    (value, earlier: string[] = []) => [...earlier, ...value.split(",").map((item) => item.trim())],
  );
}

export function collectionOption(description = "only these collections and what is in them, by entity id"): Option {
  return commaList("-c, --collection <ids>", description);
}

/** The switches of Metabase's own export command. */
export function exportSwitches(): Option[] {
  return [
    new Option("-C, --no-collections", "leave out collections and what is in them"),
    new Option("-S, --no-settings", "leave out `settings.yaml`"),
    new Option("-D, --no-data-model", "leave out databases, tables, fields, segments, measures and channels"),
  ];
}

export function selectionOptions(): Option[] {
  return [
    collectionOption(),
    ...exportSwitches(),
    new Option("--no-field-values", "leave out cached field values"),
    new Option("--no-database-secrets", "leave out the connection details of databases"),
  ];
}

export function packOptions(): Option[] {
  return [
    ...selectionOptions(),
    commaList("--only <items>", "only these items, by entity id or name, and everything they depend on"),
    new Option("--since <source>", "only what has changed since this earlier source, and everything it depends on"),
    new Option("--prune", "with `--since`, send the items that were removed as archived"),
    new Option("--no-archived", "leave out archived items, unless other items need them"),
    new Option("--no-public-links", "leave out public links, so that the server keeps the ones it has"),
    mapOption(),
    metadataOption(),
  ];
}
