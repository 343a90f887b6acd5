import type { Schema } from "js-yaml-5";
import { lineAt, YamlError } from "./error.js";
import { jsYaml } from "./libraries.js";
import { checkAliases, checkBrackets, checkTabs, type Parsed } from "./server-limits.js";

// Parses any YAML with js-yaml 5. That follows YAML 1.2, so this file adds the ways in which Metabase's parser differs.

const MAX_DEPTH = 500;
const MAX_INDENT = 2000;
const MAX_LINES_TO_INDENT = 5000;
/** YAML 1.1 ends a line at these too. */
const OLD_LINE_BREAKS = /[\x85\u2028\u2029]/g;

function explain(error: unknown, text: string): unknown {
  if (!(error instanceof jsYaml().YAMLException)) {
    return error;
  }
  const conflict = text.search(/^(?:<{7}|>{7})(?: |\r?$)/m);
  if (conflict >= 0) {
    return new YamlError("an unresolved merge conflict", lineAt(text, conflict), "merge-conflict");
  }
  const line = (error.mark?.line ?? 0) + 1;
  if (/maxDepth/.test(error.reason)) {
    return new YamlError(`nested deeper than ${MAX_DEPTH} levels`, line, "limit");
  }
  // Only the reason: js-yaml's message quotes the lines around, which may hold a secret.
  const reason = /\btag\b|!</.test(error.reason)
    ? "a tag (!) that the server does not know; quote the value"
    : error.reason.replace(/(?: "|: ).*/, "");
  return new YamlError(reason, line, /merge keys/.test(error.reason) ? "limit" : "syntax");
}

/** Metabase ignores indentation inside quotes and brackets, so a line that YAML 1.2 rejects is indented further. */
function withDeeperLine(text: string, error: unknown): string | undefined {
  if (!(error instanceof jsYaml().YAMLException) || error.reason !== "deficient indentation" || !error.mark) {
    return undefined;
  }
  const { position } = error.mark;
  const start = Math.max(text.lastIndexOf("\n", position - 1), text.lastIndexOf("\r", position - 1)) + 1;
  const lead = text.slice(start, position);
  if (lead.trim() !== "" || lead.length > MAX_INDENT) {
    return undefined;
  }
  return text.slice(0, start) + " ".repeat(lead.length + 16) + text.slice(start);
}

export function parseEvents(text: string): Parsed {
  let source = text.replaceAll("\x85", "\n");
  for (let attempt = 0; ; attempt++) {
    try {
      return { source, events: jsYaml().parseEvents(source, { maxDepth: MAX_DEPTH }) };
    } catch (error) {
      const deeper = attempt < MAX_LINES_TO_INDENT && withDeeperLine(source, error);
      if (!deeper) {
        throw explain(error, source);
      }
      source = deeper;
    }
  }
}

function checkForServer(parsed: Parsed): void {
  const { source, events } = parsed;
  if (events.filter(({ type }) => type === jsYaml().EVENT_ID.DOCUMENT).length > 1) {
    throw new YamlError("it must be a single document", lineAt(source, source.search(/\n(?:---|\.\.\.)/) + 1));
  }
  if (source.search(OLD_LINE_BREAKS) >= 0) {
    parseEvents(source.replace(OLD_LINE_BREAKS, "\n"));
  }
  checkTabs(parsed);
  checkBrackets(parsed);
  checkAliases(parsed);
}

/** Parses a document. `onRepeatedKey` is called for the first repeated key. The last value wins, as in Metabase. */
export function parseWith(schema: Schema, text: string, onRepeatedKey?: (line: number) => void): unknown {
  const { constructFromEvents, YAMLException } = jsYaml();
  const parsed = parseEvents(text);
  checkForServer(parsed);
  const construct = (json: boolean): unknown =>
    constructFromEvents(parsed.events, { source: parsed.source, schema, json })[0];
  try {
    try {
      return construct(false);
    } catch (error) {
      if (!(error instanceof YAMLException) || error.reason !== "duplicated mapping key") {
        throw error;
      }
      const value = construct(true);
      onRepeatedKey?.((error.mark?.line ?? 0) + 1);
      return value;
    }
  } catch (error) {
    throw explain(error, parsed.source);
  }
}
