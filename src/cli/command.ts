import { Command, Option } from "commander";

/** A subcommand whose help ends with examples. */
export function command(name: string, summary: string, examples: string[]): Command {
  const lines = examples.map((example) => `  mbtree ${`${name} ${example}`.trim()}`);
  return new Command(name).description(summary).addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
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
