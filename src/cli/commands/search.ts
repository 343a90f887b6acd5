import type { SEARCH_FORMATS } from "../../report/search.js";
import { KIND_NAMES } from "../../search/kinds.js";
import type { SearchOptions } from "../../search/search.js";
import { command, formatOption, metadataOption, wholeNumber } from "../command.js";
import { commaList } from "../selection.js";
import { isSourceArgument, metadataFrom, required, savedSource } from "../settings.js";
import { colorsFor, onProgress, printReport } from "../terminal.js";

type Flags = SearchOptions & { format: keyof typeof SEARCH_FORMATS };

export default command("search", ["content revenue --metadata databases", "databases customer country --kind column"])
  .usage("[options] [source] <words...>")
  .argument("[source]", "the content to read, or metadata without content (default: from `mbtree.yaml`)")
  .argument("[words...]", "what to look for")
  .addOption(metadataOption())
  .addOption(commaList("--kind <kinds>", `only these kinds of result: ${KIND_NAMES.join(", ")}`))
  .option("--limit <count>", "how many results to show (default: 20)", wholeNumber)
  .addOption(formatOption(["text", "json"]))
  .action(async (first: string | undefined, rest: string[], flags: Flags) => {
    const hasSource = first !== undefined && rest.length > 0 && (await isSourceArgument(first));
    const source = hasSource ? first : await savedSource("source", "words");
    const words = hasSource ? rest : [required(first, "words"), ...rest];
    const [{ search }, { SEARCH_FORMATS }] = await Promise.all([
      import("../../search/search.js"),
      import("../../report/search.js"),
    ]);
    const result = await search({
      ...flags,
      metadata: await metadataFrom(flags),
      source,
      query: words.join(" "),
      onProgress,
    });
    printReport(SEARCH_FORMATS[flags.format](result, colorsFor(process.stdout)));
  });
