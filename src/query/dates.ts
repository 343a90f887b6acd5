// The ways of writing a date that the server can read.

const DAY = String.raw`\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?`;
const TIME = String.raw`\d\d(?::\d\d(?::\d\d(?:\.\d*)?)?)?`;
const ZONE = String.raw`(?:[+-]\d\d(?::?\d\d){0,2})?(?:\[?[a-z][\w/+:-]*\]?)?`;
const MOMENT = new RegExp(String.raw`^(?=\d)(?:${DAY})?T? ?(?:${TIME})? ?${ZONE}$`, "i");

const UNIT = "(?:millisecond|second|minute|hour|day|week|month|quarter|year)";
const PERIODS = [
  "today|yesterday",
  `(?:last|previous|this)${UNIT}`,
  String.raw`(?:past|next)\d+${UNIT}s(?:~|-from-\d+${UNIT}s)?`,
  String.raw`Q[1-4]-\d{4}`,
  String.raw`exclude-${UNIT}s-[-\w]+`,
];
const PERIOD = new RegExp(`^(?:${PERIODS.join("|")})$`);

/** A date, a time of day or both, in the manner of ISO 8601. */
export function isDateText(text: string): boolean {
  return MOMENT.test(text);
}

/** What a date filter takes: a date, a period such as `past30days`, or a range such as `2025-01-01~`. */
export function isDateFilterValue(text: string): boolean {
  const ends = text.split("~");
  return PERIOD.test(text) || (ends.length <= 2 && ends.some(Boolean) && ends.filter(Boolean).every(isDateText));
}
