import colors from "picocolors";
import type { Progress } from "../base/progress.js";
import type { FileChange } from "../files/apply.js";
import type { Colors } from "../report/style.js";
import { printable } from "../report/text.js";
import { tuneV8 } from "./v8-flags.js";

const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

let lastDrawn = performance.now();
let isProgressShown = false;

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && process.env.TERM !== "dumb";
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  return colors.createColors(isTerminal(stream) && !process.env.NO_COLOR);
}

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write(CLEAR_LINE);
  isProgressShown = false;
}

export function onProgress(progress: Progress): void {
  const { task, done, total, unit } = progress;
  tuneV8(progress);
  if (performance.now() - lastDrawn < REDRAW_MS) return;
  lastDrawn = performance.now();
  if (!isTerminal(process.stderr)) return;
  const amount = unit === "bytes" ? `${(done / 1e6).toFixed(1)} MB` : `${done} ${unit}`;
  const line = `${task} ${amount}${total ? ` (${Math.floor((100 * done) / total)}%)` : ""}`;
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  isProgressShown = true;
}

/** A finished report, already made safe by its renderer. */
export function printReport(report: string): void {
  clearProgress();
  if (report) process.stdout.write(`${report}\n`);
}

export function print(line: string): void {
  printReport(printable(line));
}

function tell(label: string, message: string): void {
  clearProgress();
  process.stderr.write(`${label}${printable(message)}\n`);
}

export function note(message: string): void {
  tell("", message);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) tell(colorsFor(process.stderr).yellow("Warning: "), warning);
}

export function fail(message: string): void {
  tell(colorsFor(process.stderr).red("Error: "), message);
}

export function printChanges(changes: readonly FileChange[]): void {
  printReport(changes.map(({ action, path }) => `${action.padEnd(6)} ${printable(path)}`).join("\n"));
}
