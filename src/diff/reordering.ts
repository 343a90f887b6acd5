// Servers promise no order of rows or keys, so two extractions of one warehouse may differ in every file. This tells,
// without parsing, that two table files have the same entries in the same fields.

const NEWLINE = 10;
const SPACE = 32;
const DASH = 45;
/** Where the keys of a field start: `  - name:`. */
const FIELD_COLUMN = 4;

function scrambled(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) ^ (hash >>> 7);
}

/**
 * Adds up the hashes of each field's entries, and then those of the fields, so the order of neither matters. A and B
 * are two independent 32-bit hashes.
 */
function digest(bytes: Buffer): string | undefined {
  let fileA = 0;
  let fileB = 0;
  let fieldA = 0;
  let fieldB = 0;
  let entryA = 0;
  let entryB = 0;
  let isInFields = false;
  for (let at = 0; at <= bytes.length; ) {
    let start = at;
    while (bytes[start] === SPACE) start++;
    const isItem = isInFields && start - at === 2 && bytes[start] === DASH && bytes[start + 1] === SPACE;
    if (isItem) start += 2;
    const isKey = (bytes[start] ?? 0x61) >= 0x61;
    const isTop = isKey && start === at;
    // With another indentation than the extractor's, this cannot tell where a field starts.
    if (isInFields && !isTop && start - at < FIELD_COLUMN && bytes[start] !== NEWLINE) return undefined;
    if (isTop || isItem || (isKey && isInFields && start - at === FIELD_COLUMN)) {
      fieldA = (fieldA + scrambled(entryA)) | 0;
      fieldB = (fieldB + scrambled(entryB)) | 0;
      entryA = entryB = isTop ? 1 : 2;
      at = start;
    }
    if (isTop || isItem) {
      fileA = (fileA + scrambled(fieldA)) | 0;
      fileB = (fileB + scrambled(fieldB)) | 0;
      fieldA = fieldB = 0;
    }
    if (isTop) isInFields = bytes.toString("latin1", at, at + 8) === "fields:\n";
    for (let byte = 0; byte !== NEWLINE; ) {
      byte = bytes[at++] ?? NEWLINE;
      entryA = Math.imul(entryA ^ byte, 0x01000193);
      entryB = Math.imul(entryB + byte, 0x2c1b3c6d) ^ (entryB >>> 15);
    }
  }
  return `${fileA} ${fileB} ${fieldA} ${fieldB} ${entryA} ${entryB}`;
}

export function isReordering(before: Buffer, after: Buffer): boolean {
  const first = before.length === after.length ? digest(before) : undefined;
  return first !== undefined && first === digest(after);
}
