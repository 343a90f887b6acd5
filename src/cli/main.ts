import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { asUserError, UsageError } from "../base/errors.js";
import { loadingParser } from "../base/progress.js";
import { COMMANDS } from "./commands.js";
import { clearProgress, fail } from "./terminal.js";
import { leaveParserUnoptimized } from "./v8-flags.js";

/** Commander names only the first missing argument; this names them all. */
function requiredArguments({ registeredArguments }: Command): string {
  const names = registeredArguments.filter(({ required }) => required).map((argument) => `<${argument.name()}>`);
  const last = names.pop();
  return names.length ? `${names.join(", ")} and ${last} arguments are required` : `${last} argument is required`;
}

function withOurErrorOutput(command: Command): Command {
  return command.exitOverride().configureOutput({
    outputError(text) {
      const message = text
        .trim()
        .replace(/^error: /, "")
        .replaceAll("\n", " ")
        .replace(/^(unknown option '--[^=']*)=.*'/, "$1'");
      fail(message.startsWith("missing required argument") ? requiredArguments(command) : message);
    },
  });
}

async function buildProgram(args: string[]): Promise<Command> {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("mbtree").description("Keep Metabase in git.").version(version);
  const wanted = args.find((arg) => arg !== "help" && !arg.startsWith("-"));
  for (const [job, commands] of Object.entries(COMMANDS)) {
    for (const [name, summary] of Object.entries(commands)) {
      const command: Command = name === wanted ? (await import(`./commands/${name}.js`)).default : new Command(name);
      program.addCommand(withOurErrorOutput(command.description(summary).helpGroup(`${job}:`)));
    }
  }
  return withOurErrorOutput(program)
    .configureHelp({
      subcommandTerm: (command) => command.name(),
      visibleCommands: ({ commands }) => [...commands],
    })
    .addHelpText("after", "\nEach command has its own help, with examples:\n  mbtree validate --help");
}

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode;
  const known = asUserError(error);
  fail(known?.message ?? "mbtree has a bug. Please report it with the lines below.");
  if (!known) console.error(error);
  return known instanceof UsageError ? 1 : 2;
}

export async function main(args: string[]): Promise<void> {
  loadingParser.subscribe(leaveParserUnoptimized);
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") process.exit(stream === process.stdout ? exitCodeFor(error) : 2);
    });
  }
  try {
    await (await buildProgram(args)).parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = exitCodeFor(error);
  }
  clearProgress();
}
