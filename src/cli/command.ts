import { Command, InvalidArgumentError, Option } from "commander";
import type { CommandName } from "./commands.js";

/** A subcommand whose help ends with examples. */
export function command(name: CommandName, examples: string[]): Command {
  const lines = examples.map((example) => `  mbtree ${`${name} ${example}`.trim()}`);
  return new Command(name).addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, earlier: string[] = []) => [
    ...earlier,
    value,
  ]);
}

export function dryRunOption(): Option {
  return new Option("--dry-run", "list the changes without making them");
}

export function withOptions(target: Command, options: Option[]): Command {
  for (const option of options) target.addOption(option);
  return target;
}

export function formatOption(formats: string[]): Option {
  return new Option("--format <format>", "how to write the report").choices(formats).default(formats[0]);
}

export function metadataOption(): Option {
  return new Option(
    "--metadata <source>",
    "the warehouse's tables and fields: a metadata tree, its JSON, or an export",
  );
}

export function ruleOption(): Option {
  return repeatable("--rule <id>=<level>", "set a rule to off, warning or error");
}

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d{0,6}$/.test(value)) throw new InvalidArgumentError("It must be a whole number from 1 to 9999999.");
  return Number(value);
}
