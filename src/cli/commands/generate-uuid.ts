import { command, wholeNumber } from "../command.js";
import { printReport } from "../terminal.js";

export default command("generate-uuid", ["--count 3"])
  .option("--count <n>", "how many to print", wholeNumber, 1)
  .action(async (flags: { count: number }) => {
    const { generateUuid } = await import("../../content/generate.js");
    printReport((await generateUuid(flags)).join("\n"));
  });
