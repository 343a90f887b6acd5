import type { Entity } from "../content/entity.js";

/** The key that opens an entity to people without a Metabase account. */
export type Sharing = "public_uuid" | "enable_embedding";

export function sharingOf({ data }: Entity): Sharing | undefined {
  if (data.archived === true) return undefined;
  if (data.public_uuid) return "public_uuid";
  return data.enable_embedding === true ? "enable_embedding" : undefined;
}
