import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";

export default async function api({ memory }) {
  process.env.MB_API_KEY = "benchmark";
  const servers = [40_000, 4_000].map((cards) => spawn(NODE, ["bench/api-server.js", `${cards}`]));
  try {
    const urls = await Promise.all(servers.map(async ({ stdout }) => `${await once(stdout, "data")}`.trim()));
    const fresh = join(memory, "content");
    const [large, small] = inTurn(
      1,
      ...urls.map((url) => ({ command: [NODE, MBTREE, "export", fresh, "--url", url], fresh })),
    );
    heading("Exporting through the ordinary API", "A tenth of it");
    row("40,000 cards, 2,000 dashboards", large, small, `${times(large.seconds / small.seconds)} as long`, [
      "512 MB",
      fitsIn(512, large),
    ]);
  } finally {
    for (const server of servers) server.kill();
  }
}
