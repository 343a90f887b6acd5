import { command, withOptions } from "../command.js";
import { type ExtractFlags, extractOptions, reportExtraction, tablesSummary, toExtractOptions } from "../extraction.js";

export default withOptions(
  command("extract-table-metadata", [
    "table_metadata.json databases",
    "export.tgz databases --sort --prune --schema 'mart_*'",
  ]),
  extractOptions(),
)
  .argument("<input-file>", "`table_metadata.json`, an export of Metabase, or `-` for standard input")
  .argument("<output-folder>", "the folder of the metadata tree to write")
  .action(async (inputFile: string, outputFolder: string, flags: ExtractFlags) => {
    const { extractTableMetadata } = await import("../../extract/extract-tables.js");
    const result = await extractTableMetadata({ inputFile, outputFolder, ...toExtractOptions(flags) });
    reportExtraction(tablesSummary(result), result, flags);
  });
