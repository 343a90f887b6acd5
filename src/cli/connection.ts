import { InvalidArgumentError, Option } from "commander";
import { UsageError } from "../base/errors.js";
import type { ConnectionOptions } from "../server/connection.js";
import { repeatable } from "./command.js";
import { onProgress } from "./terminal.js";

export interface ConnectionFlags {
  url?: string;
  header?: string[];
  timeout?: number;
}

export const CREDENTIALS_HELP = "\nCredentials come from MB_API_KEY, or else MB_SESSION_TOKEN.";

/** Timers cannot wait longer. */
const MAX_SECONDS = 2_000_000;

function seconds(value: string): number {
  if (!(Number(value) > 0 && Number(value) <= MAX_SECONDS)) {
    throw new InvalidArgumentError("It must be a number of seconds.");
  }
  return Number(value);
}

export function connectionOptions(): Option[] {
  return [
    new Option("--url <url>", "the address of your Metabase (default: `MB_URL`)"),
    repeatable("--header <name:value>", "send an extra HTTP header, such as a gateway needs"),
    new Option(
      "--timeout <seconds>",
      "how long the server may stay silent (default: an hour; no limit for an import)",
    ).argParser(seconds),
  ];
}

export function logOptions(): Option[] {
  return [
    new Option("--continue-on-error", "have the server skip entities that fail"),
    new Option("--full-stacktrace", "have the server log Java stack traces"),
  ];
}

export function toConnectionOptions({ header = [] }: ConnectionFlags): ConnectionOptions {
  const entries = header.map((line) => {
    const [, name, value] = /^([^:]+):(.*)$/s.exec(line) ?? [];
    // The error does not quote the header, because it may hold a secret.
    if (name === undefined || value === undefined) throw new UsageError('Write --header as "Name: value".');
    return [name.trim(), value.trim()];
  });
  return { headers: Object.fromEntries(entries), onProgress };
}
