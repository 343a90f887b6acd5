import { command, withOptions } from "../command.js";
import { type ExtractFlags, extractOptions, reportExtraction, toExtractOptions, valuesSummary } from "../extraction.js";

export default withOptions(
  command("extract-field-values", ["table_metadata.json field_values.json databases"]),
  extractOptions(),
)
  .argument("<metadata-file>", "`table_metadata.json`, an export of Metabase, or `-` for standard input")
  .argument("<field-values-file>", "`field_values.json`, an export of Metabase, or `-` for standard input")
  .argument("<output-folder>", "the folder of the metadata tree to write")
  .action(async (metadataFile: string, fieldValuesFile: string, outputFolder: string, flags: ExtractFlags) => {
    const { extractFieldValues } = await import("../../extract/extract-values.js");
    const result = await extractFieldValues({
      metadataFile,
      fieldValuesFile,
      outputFolder,
      ...toExtractOptions(flags),
    });
    reportExtraction(valuesSummary(result), result, flags);
  });
