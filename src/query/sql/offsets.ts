import type { Data } from "../../base/data.js";
import { countWhile } from "../../base/sorted.js";

/** Turns the parser's places, by line and character, into offsets. */
export class Offsets {
  /** Both lists count code points, as the parser does. A wide character takes two units in a JavaScript string. */
  private readonly lineStarts = [0];
  private readonly wideCharacters: number[] = [];

  constructor(text: string) {
    for (const { 0: found, index } of text.matchAll(/[\n\u{10000}-\u{10ffff}]/gu)) {
      const place = index - this.wideCharacters.length;
      if (found === "\n") {
        this.lineStarts.push(place + 1);
      } else {
        this.wideCharacters.push(place);
      }
    }
  }

  of({ line, column }: Data): number {
    const place = (this.lineStarts[Number(line) - 1] ?? 0) + Number(column) - 1;
    return place + countWhile(this.wideCharacters, (wide) => wide < place);
  }
}
