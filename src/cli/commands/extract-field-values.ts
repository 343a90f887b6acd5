import { command, withOptions } from "../command.js";
import { type ExtractFlags, extractOptions, reportExtraction, toExtractOptions, valuesSummary } from "../extraction.js";

export default withOptions(
  command("extract-field-values", ["table_metadata.json field_values.json databases"]),
  extractOptions(),
)
  .argument("<metadata-file>", "table_metadata.json, - for standard input, or a serialization export")
  .argument("<field-values-file>", "field_values.json, - for standard input, or a serialization export")
  .argument("<output-folder>", "where the tree goes")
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
