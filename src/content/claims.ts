import { asText, detach } from "../base/data.js";
import type { Entity } from "./entity.js";

/** A value that only one entity of a model can have on a server. */
export interface Claim {
  key: "public_uuid" | "name" | "type";
  value: string;
}

export function claimsOf({ model, data }: Entity): Claim[] {
  const claims: Claim[] = [];
  const link = asText(data.public_uuid);
  if (link) claims.push({ key: "public_uuid", value: detach(link) });
  if (model.name === "NativeQuerySnippet") claims.push({ key: "name", value: detach(`${data.name}`) });
  if (model.name === "Collection" && data.type === "library") claims.push({ key: "type", value: "library" });
  return claims;
}
