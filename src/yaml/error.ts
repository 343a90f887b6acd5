import { MbtreeError } from "../base/errors.js";

export class YamlError extends MbtreeError {
  constructor(
    message: string,
    readonly line: number,
    readonly kind: "syntax" | "merge-conflict" | "encoding" | "limit" = "syntax",
  ) {
    super(message);
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
