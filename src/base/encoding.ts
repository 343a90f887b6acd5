/** The byte order of UTF-16 text that starts with a byte-order mark or an ASCII character. */
export function utf16Encoding(start: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const first = start[0];
  const second = start[1];
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}
