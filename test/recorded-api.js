// npm run test:recorded -- <folder of recorded answers> <version> <target>
// Serves `<folder>/api/card/27.json` as `/api/card/27`, and exports and validates that server.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { exportContent, validate } from "../dist/index.js";

const [folder, version, target] = process.argv.slice(2);
const server = createServer((request, response) => {
  const { pathname } = new URL(request.url, "http://localhost");
  const file = join(folder, `${pathname}.json`);
  if (pathname === "/api/session/properties") {
    return response.end(JSON.stringify({ version: { tag: `v0.${version}.0` } }));
  }
  return existsSync(file)
    ? response.end(readFileSync(file))
    : response.writeHead(404).end("API endpoint does not exist.");
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const url = `http://127.0.0.1:${server.address().port}`;
const { files, warnings } = await exportContent({ url, apiKey: "recorded", target });
server.close();
const { findings } = await validate({ source: target });
console.log([`${files} files`, ...warnings, ...findings.map(({ file, message }) => `${file}: ${message}`)].join("\n"));
process.exitCode = findings.length > 0 ? 1 : 0;
