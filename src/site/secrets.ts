import { isMap, mapValues } from "../base/data.js";
import { HIDDEN, withoutUrlSecrets } from "../content/secrets.js";

/** The id of a public link, or the token of an embed, in an address that someone has pasted. */
const SHARING_LINK = /(\/(?:public|embed)\/(?:question|card|dashboard|document|action)\/)[\w.-]{8,}/g;
/** As in `API_KEY = "…"` in a transform's Python. */
const ASSIGNED_SECRET =
  /((?:password|passwd|secret|token|(?:api|access|secret|private)_?key)["']?\s*[=:]\s*(["']))[^"'\n{]+(?=\2)/gi;
/** Hiding anything shorter would garble other text. A real id is a UUID. */
const SHORTEST_ID = 8;

export type Hide = <Value>(value: Value) => Value;

/** Gives a function that copies plain data without the secrets in its texts, and without these ids of public links. */
export function hiding(publicIds: string[]): Hide {
  const ids = publicIds.filter(({ length }) => length >= SHORTEST_ID).map((id) => id.replace(/\W/g, "\\$&"));
  const known = ids.length > 0 ? new RegExp(ids.join("|"), "gi") : undefined;
  const hide = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(hide);
    if (isMap(value)) return mapValues(value, hide);
    if (typeof value !== "string" || value.length < SHORTEST_ID) return value;
    // Most of a million descriptions have none of these marks, and so need no closer look.
    const text = /[/=:]/.test(value)
      ? withoutUrlSecrets(value).replace(SHARING_LINK, `$1${HIDDEN}`).replace(ASSIGNED_SECRET, `$1${HIDDEN}`)
      : value;
    return known ? text.replace(known, HIDDEN) : text;
  };
  return hide as Hide;
}
