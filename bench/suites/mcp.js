import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { fitsIn, heading, inTurn, MBTREE, NODE, row, times } from "../measure.js";
import { writeWarehouse } from "../warehouse.js";

const QUERIES = ["ledger", "vendor tariff", "coupn", "depot weight amount origin", "id", "nothing like it"];

function peakOf(pid) {
  const status = `/proc/${pid}/status`;
  return existsSync(status)
    ? (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))[1]) * 1024) / 1e6
    : Number.NaN;
}

export default async function mcp({ memory }) {
  const { metadata, values } = writeWarehouse(memory, 1e6, { shuffled: true });
  const tree = join(memory, "databases");
  const [extraction] = inTurn(1, { command: [NODE, MBTREE, "extract-table-metadata", metadata, tree] });
  execFileSync(NODE, [MBTREE, "extract-field-values", metadata, values, tree], { stdio: "ignore" });
  const transport = new StdioClientTransport({ command: NODE, args: [MBTREE, "mcp", tree] });
  const client = new Client({ name: "benchmark", version: "1" });
  const timed = async (work) => {
    const start = performance.now();
    if ((await work())?.isError) throw new Error("The server answered with an error.");
    return { seconds: (performance.now() - start) / 1000, megabytes: peakOf(transport.pid) };
  };
  const search = (query) => timed(() => client.callTool({ name: "search", arguments: { query } }));
  const results = [
    ["`initialize`", await timed(() => client.connect(transport)), 1],
    ["The first search", await search("parcel route"), 10],
  ];
  const later = [];
  for (const query of QUERIES) later.push(await search(query));
  results.push([
    "The slowest of six more",
    { ...later.at(-1), seconds: Math.max(...later.map(({ seconds }) => seconds)) },
    0.2,
  ]);
  await client.close();
  heading("The MCP server on 1 million fields, with sampled values", "Extracting them");
  for (const [work, ours, limit] of results) {
    row(work, ours, extraction, `${times(ours.seconds / extraction.seconds)} as long`, [
      `${limit} s, 512 MB`,
      ours.seconds <= limit && fitsIn(512, ours),
    ]);
  }
}
