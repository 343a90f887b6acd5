import { command } from "../command.js";
import { print } from "../terminal.js";

export default command("extract-schema", ["--folder .schemas"])
  .option("--folder <path>", "the folder to write them to", ".")
  .action(async (flags: { folder: string }) => {
    const { extractSchema } = await import("../../files/bundled.js");
    print(`Schemas extracted to ${(await extractSchema(flags)).folder}`);
  });
