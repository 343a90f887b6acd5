const UNPRINTABLE = /[\0-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** One line that shows control characters instead of obeying them, so that users' text cannot drive a terminal. */
export function printable(text: string): string {
  return (
    text
      .replace(UNPRINTABLE, (character) =>
        character === "\n" ? "\\n" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
      )
      // CI runners obey these in any line of output.
      .replace(/^(\s*):(?=:)/, "$1\\u003a")
      .replaceAll("##[", "##\\u005b")
  );
}
