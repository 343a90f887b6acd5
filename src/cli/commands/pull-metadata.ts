import { Option } from "commander";
import { command, withOptions } from "../command.js";
import { type ConnectionFlags, CREDENTIALS_HELP, connectionOptions, toConnectionOptions } from "../connection.js";
import {
  type ExtractFlags,
  extractOptions,
  reportExtraction,
  tablesSummary,
  toExtractOptions,
  valuesSummary,
} from "../extraction.js";

export default withOptions(command("pull-metadata", [". --sort --prune", "--field-values --database Shop"]), [
  ...connectionOptions(),
  new Option(
    "--field-values",
    "also download sampled values, as `field_values.json`; this may make Metabase query the warehouse",
  ),
  ...extractOptions(),
])
  .argument("[folder]", "the folder for the JSON files and the `databases` tree", ".metadata")
  .addHelpText("after", CREDENTIALS_HELP)
  .action(async (folder: string, flags: ExtractFlags & ConnectionFlags) => {
    const { pullMetadata } = await import("../../server/pull-metadata.js");
    const { tables, values } = await pullMetadata({
      ...toExtractOptions(flags),
      ...toConnectionOptions(flags),
      folder,
    });
    reportExtraction(tablesSummary(tables), tables, flags);
    if (values) reportExtraction(valuesSummary(values), values, flags);
  });
