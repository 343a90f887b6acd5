import { asMap, asText, mapsIn } from "../base/data.js";
import { MbtreeError } from "../base/errors.js";
import { shorten } from "../base/text.js";
import type { Place } from "./window.js";

const ERROR_OBJECT = /\{\s*"(?:via|cause|trace|message|error|_status)"\s*:/g;
const MAX_ATTEMPTS = 20;

/** The message in a Metabase error body. Undefined if `body` is anything else. */
export function serverMessage(body: unknown): string | undefined {
  const { message, error, cause, via } = asMap(body);
  return [message, error, cause, ...mapsIn(via).map((step) => step.message)].map(asText).find(Boolean);
}

/** Older servers append their error to a body they could not finish. */
function appendedError(rest: Buffer): string | undefined {
  const text = rest.subarray(-(1 << 20)).toString();
  for (const { index } of [...text.matchAll(ERROR_OBJECT)].slice(-MAX_ATTEMPTS)) {
    try {
      return serverMessage(JSON.parse(text.slice(index))) ?? "no message";
    } catch {
      // This match was a row, or an object nested in the error. Try the next.
    }
  }
  return undefined;
}

/**
 * An error at a place in a file. If `rest`, the bytes from there on, ends in a server error, that replaces `problem`.
 */
export function jsonError(place: Place, problem: string, rest?: Buffer): MbtreeError {
  const appended = rest && appendedError(rest);
  const cause = appended
    ? `the data breaks off and a server error follows ("${shorten(appended)}"). Download the file again.`
    : problem;
  return new MbtreeError(`${place.file}, line ${place.line}, byte ${place.byte}: ${cause}`);
}

/** Describes a file that does not start like a JSON object, as the rest of a sentence that starts with its name. */
export function describeNonObject(start: Buffer): string {
  const text = start.toString("utf8", 0, 200);
  if (text === "") return "is empty. Download it again.";
  if (text.startsWith("<")) return "is an HTML page, probably a login or proxy page. Check the URL and the API key.";
  if (text.startsWith("[")) return "is a JSON list, but an object that holds lists of rows is expected.";
  if (text.startsWith("Unauthenticated")) return 'is the server\'s answer "Unauthenticated". Check the API key.';
  if (text.includes("\0") || text.includes("\ufffd")) return "is not JSON but binary data.";
  // Only the first words are quoted, since what follows a = or a colon may be a secret.
  return `is not JSON. It starts with: ${shorten(/^.[\p{L} ]*/su.exec(text)?.[0] ?? "", 40)}`;
}
