import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Settings } from "../setup/settings.js";

/** The nearest `mbtree.yaml`, from the working folder upwards. Without one, nothing more is loaded. */
export async function settings(): Promise<Settings> {
  for (let folder = resolve("."); ; folder = dirname(folder)) {
    const file = join(folder, "mbtree.yaml");
    if (existsSync(file)) return (await import("../setup/settings.js")).readSettings(file);
    if (dirname(folder) === folder) return {};
  }
}

/** The flag if it was given, where an empty one means none. Otherwise the settings' source. */
export async function metadataFrom({ metadata }: { metadata?: string }): Promise<string | undefined> {
  return (metadata ?? (await settings()).metadata) || undefined;
}
