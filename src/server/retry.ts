import { setTimeout } from "node:timers/promises";
import { NetworkError, ResponseError } from "./errors.js";

const WAITS_SECONDS = [0.5, 1, 2, 4];
const LONGEST_WAIT_SECONDS = 60;
const TRANSIENT_STATUSES = [429, 502, 503, 504];

function isTransient(error: unknown): boolean {
  if (error instanceof ResponseError) return TRANSIENT_STATUSES.includes(error.status);
  return (
    error instanceof NetworkError && !/^(?:SILENT|ENOTFOUND|EPROTO)$|CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(error.code)
  );
}

/** Only for requests that change nothing. */
export async function withRetries<T>(signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
  for (const wait of WAITS_SECONDS) {
    try {
      return await attempt();
    } catch (error) {
      if (!isTransient(error)) throw error;
      const seconds = Math.min(LONGEST_WAIT_SECONDS, Math.max(wait, (error as ResponseError).retryAfterSeconds ?? 0));
      await setTimeout(1000 * seconds, undefined, { signal });
    }
  }
  return attempt();
}
