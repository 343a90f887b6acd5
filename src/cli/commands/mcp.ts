import { command, metadataOption } from "../command.js";
import { metadataFrom, settings } from "../settings.js";
import { tuneV8 } from "../v8-flags.js";

export default command("mcp", ["", "content --metadata databases"])
  .argument(
    "[source]",
    "the content to read, or metadata without content (default: from `mbtree.yaml`, or this folder)",
  )
  .addOption(metadataOption())
  .action(async (given: string | undefined, flags: { metadata?: string }) => {
    const { serve } = await import("../../mcp/server.js");
    const { content, ...saved } = await settings();
    const metadata = await metadataFrom(flags);
    const source = given ?? content ?? metadata ?? ".";
    serve({ ...saved, source, metadata: metadata === source ? undefined : metadata, onProgress: tuneV8 });
  });
