import { shorten, someOf } from "../base/text.js";

export interface LogEntry {
  level: "ERROR" | "WARN" | "INFO";
  message: string;
}

const DEFAULT_LAYOUT = /^\S+ \d\S+ +([A-Z]+) +\S+ +:: (.*)$/;
const LEVEL = /\b(?:FATAL|ERROR|WARN|INFO|DEBUG|TRACE)(?=\b|ING\b)/;
const FAILURE = /Error during serialization|Cannot unpack archive|No source dir detected/;
const LOSS = /Skipping \w+ \S+ because of an error|Failed to export|Skipping deserialization error|Error reading file/;

function toLevel(word: string | undefined): LogEntry["level"] {
  if (word === "ERROR" || word === "FATAL") return "ERROR";
  return word === "WARN" ? "WARN" : "INFO";
}

function guessLevel(line: string): LogEntry["level"] {
  if (FAILURE.test(line)) return "ERROR";
  const stated = toLevel(LEVEL.exec(line)?.[0]);
  return stated === "INFO" && (LOSS.test(line) || line.includes("Version mismatch")) ? "WARN" : stated;
}

/** An administrator can change the log's layout. In that case, the level is guessed from the text of the line. */
function readLine(line: string, hasDefaultLayout: boolean): LogEntry | undefined {
  const [, level, message] = DEFAULT_LAYOUT.exec(line) ?? [];
  if (message !== undefined) return { level: toLevel(level), message };
  if (hasDefaultLayout || /^\s|^$/.test(line)) return undefined;
  return { level: guessLevel(line), message: line };
}

/** The warnings and errors of an export's or import's log, each with its causes on one line. */
function readLog(text: string): LogEntry[] {
  const lines = text.split(/\r?\n/);
  const hasDefaultLayout = lines.some((line) => DEFAULT_LAYOUT.test(line));
  const entries: LogEntry[] = [];
  for (const line of lines) {
    const entry = readLine(line, hasDefaultLayout);
    const last = entries.at(-1);
    if (entry) {
      entries.push(entry);
    } else if (last) {
      last.message += ` ${line.trim()}`;
    }
  }
  return entries
    .filter(({ level }) => level !== "INFO")
    .map(({ level, message }) => ({ level, message: message.trim() }));
}

/** Long enough for causes, and for the top of a stack trace where one was asked for. */
const LONGEST_MESSAGE = 4000;

export function logErrors(text: string): string | undefined {
  const errors = readLog(text).filter(({ level }) => level === "ERROR");
  return someOf(errors.map(({ message }) => shorten(message, LONGEST_MESSAGE))) || undefined;
}

export function logWarnings(text: string): { warnings: string[]; losses: number } {
  const warnings = readLog(text)
    .filter(({ level }) => level === "WARN")
    .map(({ message }) => shorten(message, LONGEST_MESSAGE));
  return {
    warnings: warnings.map((message) => `Metabase says: ${message}`),
    losses: warnings.filter((message) => LOSS.test(message) || /^Skipping/.test(message)).length,
  };
}
