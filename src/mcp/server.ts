import { readdirSync, readFileSync } from "node:fs";
import { type CallToolResult, McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { z } from "zod";
import type { Data } from "../base/data.js";
import { asUserError, messageOf } from "../base/errors.js";
import { shorten } from "../base/text.js";
import { bundled, packageVersion } from "../files/bundled.js";
import { fit, type Page } from "./fit.js";
import { TOOLS, type Tool } from "./tools.js";
import { Workspace, type WorkspaceOptions } from "./workspace.js";

const INSTRUCTIONS =
  "A map of a Metabase and its warehouse, from files. Find things with search, and read them with get_table, get_metric and show. " +
  "To change content, edit its YAML files as the spec and example resources show, then call check.";
const READ_ONLY = { readOnlyHint: true, destructiveHint: false, openWorldHint: false };
const EXAMPLES = {
  "question.yaml": "A complete file: a query builder's question, with a filter, a summary and a chart",
  "sql-question.yaml": "A complete file: a SQL question with a field filter and a variable",
  "dashboard.yaml": "A complete file: a dashboard with a filter that is wired to both questions",
};
const PAGE = {
  offset: z.number().int().min(0).optional().describe("Where to go on in a list that was cut"),
  list: z.string().optional().describe("Which list that is"),
};

async function answer(workspace: Workspace, { call, main }: Tool, input: Data): Promise<CallToolResult> {
  try {
    const text = JSON.stringify(fit(JSON.parse(JSON.stringify(await call(workspace, input))), main, input as Page));
    return { content: [{ type: "text", text }], structuredContent: JSON.parse(text) };
  } catch (error) {
    const message = asUserError(error)?.message ?? `mbtree has a bug: ${messageOf(error)}`;
    return { isError: true, content: [{ type: "text", text: shorten(message, 4000) }] };
  }
}

function addResource(server: McpServer, path: string, mimeType: string, description: string): void {
  const uri = `mbtree://${path}`;
  server.registerResource(path, uri, { mimeType, description }, () => ({
    contents: [{ uri, mimeType, text: readFileSync(bundled(`core-spec/v1/${path}`), "utf8") }],
  }));
}

/** Serves the sources over standard input and output, until the client goes. Nothing is read before the first call. */
export function serve(options: WorkspaceOptions): void {
  const workspace = new Workspace(options);
  // One call at a time, since they share what has been read.
  let latest: Promise<CallToolResult> | undefined;
  serveStdio(() => {
    const server = new McpServer({ name: "mbtree", version: packageVersion() }, { instructions: INSTRUCTIONS });
    for (const [name, tool] of Object.entries(TOOLS)) {
      const inputSchema = z.object({ ...tool.input, ...PAGE });
      server.registerTool(name, { description: tool.description, inputSchema, annotations: READ_ONLY }, (input) => {
        latest = Promise.resolve(latest).then(() => answer(workspace, tool, input));
        return latest;
      });
    }
    addResource(server, "spec.md", "text/markdown", "The format of the content tree and of the metadata tree");
    for (const file of readdirSync(bundled("core-spec/v1/schemas"))) {
      addResource(server, `schemas/${file}`, "application/schema+json", "A JSON Schema");
    }
    for (const [file, description] of Object.entries(EXAMPLES)) {
      addResource(server, `examples/${file}`, "application/yaml", description);
    }
    return server;
  });
}
