import { Command, InvalidArgumentError, Option } from "commander";
import type { CommandName } from "./commands.js";

/** A subcommand whose help ends with examples. Descriptions also go into the manual, so they mark code in backticks. */
export function command(name: CommandName, examples: string[]): Command {
  const lines = examples.map((example) => `  mbtree ${`${name} ${example}`.trim()}`);
  return new Command(name)
    .configureHelp({ styleDescriptionText: (text) => text.replaceAll("`", "") })
    .addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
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
  return new Option("--format <format>", "the format of the report").choices(formats).default(formats[0]);
}

export function metadataOption(): Option {
  return new Option(
    "--metadata <source>",
    "where to read the warehouse's tables and fields: a metadata tree, `table_metadata.json` or an export (default: from `mbtree.yaml`)",
  );
}

export function ruleOption(): Option {
  return repeatable(
    "--rule <id>=<level>",
    "set a rule's level to `off`, `warning` or `error`, overriding `mbtree.yaml`",
  );
}

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d{0,6}$/.test(value)) throw new InvalidArgumentError("It must be a whole number from 1 to 9999999.");
  return Number(value);
}
