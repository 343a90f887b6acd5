export function isEntityId(value: unknown): value is string {
  return typeof value === "string" && /^[\w-]{21}$/.test(value);
}

/** Old servers name an entity that has no entity id by a hash of its identifying columns. */
export function isIdentityHash(value: unknown): boolean {
  return typeof value === "string" && /^[0-9a-f]{8}$/.test(value);
}
