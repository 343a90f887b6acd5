/** Tabs, other line ends and control characters have rules of their own in YAML. U+FFFD stands for invalid UTF-8. */
const UNUSUAL = /[^\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffc]/;

const SLOTS = 4096;
const LONGEST = 48;

// A few keys, names and types make up most of every file. Reusing their strings saves decoding them, and makes every
// later lookup and comparison quicker. Each slot holds the latest text whose bytes hash to it.
const cachedTexts = new Array<string>(SLOTS).fill("");
const cachedBytes = new Uint8Array(SLOTS * LONGEST);
const cachedLengths = new Uint8Array(SLOTS);

function decode(bytes: Buffer, start: number, end: number): string | undefined {
  const text = bytes.toString(undefined, start, end);
  return UNUSUAL.test(text) ? undefined : text;
}

/** The text of these bytes, or undefined if it has a character that needs special care. */
export function ordinaryText(bytes: Buffer, start: number, end: number): string | undefined {
  const length = end - start;
  if (length > LONGEST) return decode(bytes, start, end);
  let hash = length;
  for (let at = end - 1; at >= start; at -= 3) hash = (hash * 31 + (bytes[at] as number)) | 0;
  const slot = hash & (SLOTS - 1);
  const offset = slot * LONGEST - start;
  let at = start;
  while (at < end && cachedBytes[offset + at] === bytes[at]) at++;
  if (at === end && cachedLengths[slot] === length) return cachedTexts[slot];
  const text = decode(bytes, start, end);
  if (text === undefined) return undefined;
  for (; at < end; at++) cachedBytes[offset + at] = bytes[at] as number;
  cachedLengths[slot] = length;
  cachedTexts[slot] = text;
  return text;
}
