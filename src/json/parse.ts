import { isUtf8 } from "node:buffer";
import { randomUUID } from "node:crypto";
import { asBuffer } from "../base/bytes.js";
import { Verbatim } from "../base/data.js";
import { type MbtreeError, messageOf } from "../base/errors.js";
import { jsonError } from "./diagnose.js";
import type { Run } from "./runs.js";
import { placeAfter } from "./window.js";

const NUMBER = /^(-?(?:0|[1-9]\d*)(?:\.\d+)?)(?:[eE]([-+]?\d+))?$/;

function significantDigits(number: string): string {
  return number.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
}

/** If a double would change the number's digits, returns it as text that both YAML 1.1 and 1.2 read as a number. */
export function exactSpelling(text: string): string | undefined {
  const [, mantissa, exponent] = NUMBER.exec(text) ?? [];
  if (mantissa === undefined) return undefined;
  const rounded = String(Number(text));
  if (exponent === undefined) return rounded === text ? undefined : text;
  if (significantDigits(rounded) === significantDigits(text)) return undefined;
  return `${mantissa}${mantissa.includes(".") ? "" : ".0"}e${/^\d/.test(exponent) ? "+" : ""}${exponent}`;
}

/** Parses the rows of a run one by one, and says where a bad one is. */
export class RunParser {
  readonly bytes: Buffer;
  readonly rows: number;
  private readonly ends: Int32Array;

  constructor(private readonly run: Run) {
    this.bytes = asBuffer(run.bytes);
    this.ends = run.ends;
    this.rows = run.ends.length;
    if (isUtf8(this.bytes)) return;
    const row = run.ends.findIndex((end, index) => !isUtf8(this.bytes.subarray(this.start(index), end)));
    throw this.error(row, "is not valid UTF-8. Save the file as UTF-8.");
  }

  start(row: number): number {
    return row === 0 ? 0 : this.end(row - 1) + 1;
  }

  end(row: number): number {
    return this.ends[row] as number;
  }

  parse(row: number): unknown {
    try {
      const longNumbers = this.run.longNumbers.get(row);
      if (longNumbers) return this.parseExactly(row, longNumbers);
      return JSON.parse(this.bytes.toString("utf8", this.start(row), this.end(row)));
    } catch (error) {
      // The runtime's other messages quote the row, which may hold a secret.
      const [, cause] = /^([^"]*) in JSON at position/.exec(messageOf(error)) ?? [];
      throw this.error(row, `is not valid JSON${cause?.startsWith("Unexpected token") === false ? `: ${cause}` : ""}.`);
    }
  }

  error(row: number, problem: string): MbtreeError {
    const { bytes, run } = this;
    const start = this.start(row) + Math.max(0, bytes.toString("latin1", this.start(row), this.end(row)).search(/\S/));
    const place = placeAfter(run.place, bytes.subarray(0, start));
    return jsonError(place, `row ${run.firstRow + row} of "${run.section}" ${problem}`, bytes.subarray(start));
  }

  /** `JSON.parse` rounds long numbers, so they are replaced by marked strings before parsing, and restored after. */
  private parseExactly(row: number, longNumbers: [number, number][]): unknown {
    let text = "";
    let copied = this.start(row);
    for (const [start, end] of longNumbers) {
      const exact = exactSpelling(this.bytes.toString("latin1", start, end));
      if (exact === undefined) continue;
      text += `${this.bytes.toString("utf8", copied, start)}["${MARK}","${exact}"]`;
      copied = end;
    }
    return JSON.parse(text + this.bytes.toString("utf8", copied, this.end(row)), text ? unmark : undefined);
  }
}

const MARK = randomUUID();

function unmark(_key: string, value: unknown): unknown {
  return Array.isArray(value) && value[0] === MARK ? new Verbatim(value[1]) : value;
}

export function parseRun(run: Run): unknown[] {
  const parser = new RunParser(run);
  return Array.from({ length: parser.rows }, (_, row) => parser.parse(row));
}
