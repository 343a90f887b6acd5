import { command, wholeNumber } from "../command.js";
import { printReport } from "../terminal.js";

export default command("generate-entity-id", ["--count 3"])
  .option("--count <n>", "how many to print", wholeNumber, 1)
  .action(async (flags: { count: number }) => {
    const { generateEntityId } = await import("../../content/generate.js");
    printReport((await generateEntityId(flags)).join("\n"));
  });
