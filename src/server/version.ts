import { asMap } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { getJson } from "./client.js";
import type { Connection } from "./connection.js";

const FIRST_WITH_MBQL_5 = 60;

/** Refuses a server that is known to be too old. Returns a warning if it does not say how old it is. */
export async function requireMbql5(connection: Connection, example: string): Promise<string[]> {
  const properties = await getJson(connection, "api/session/properties").catch((error) => {
    if (error instanceof MbtreeError) return {};
    throw error;
  });
  const { tag } = asMap(asMap(properties).version);
  // The first number is the edition: `v1.61.2` is Metabase 61.
  const major = Number(/^v?[01]\.(\d+)/.exec(`${tag}`)?.[1]);
  if (major < FIRST_WITH_MBQL_5) {
    throw new MbtreeError(
      `The target is Metabase ${major} (${tag}), and queries in MBQL 5, as in ${example}, need ${FIRST_WITH_MBQL_5} or later. Upgrade it, or use --force.`,
    );
  }
  return Number.isNaN(major)
    ? ["The server does not say its version, so it may be too old for the MBQL 5 queries here."]
    : [];
}
