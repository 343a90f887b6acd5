import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type Server } from "node:net";
import { text } from "node:stream/consumers";
import { CONTENT } from "../../test/example";
import { CLI, scratchFolders } from "../../test/helpers";
import { API_KEY, StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
let server: StandIn;
let proxy: Server;
let heard: string[];
let answer: string;

beforeEach(async () => {
  server = await new StandIn().start();
  heard = [];
  proxy = createServer((socket) => {
    socket.on("error", () => {});
    socket.once("data", (head) => {
      heard.push(head.toString());
      socket.end(`HTTP/1.1 ${answer}\r\nContent-Length: 9\r\n\r\nhunter2%!`);
    });
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
});
afterEach(() => {
  server.stop();
  proxy.close();
});

describe.each([
  ["Node", "node"],
  ["Bun", process.execPath],
])("on %s", (_, runtime) => {
  /** The environment is built from nothing, so that no real Metabase or proxy can come into it. */
  async function run(args, more) {
    const { PATH, SystemRoot, TEMP } = process.env;
    const address = `me:hunter2%!@127.0.0.1:${proxy.address().port}`;
    const env = { PATH, SystemRoot, TEMP, MB_API_KEY: API_KEY, HTTP_PROXY: address, HTTPS_PROXY: address, ...more };
    const child = spawn(runtime, [CLI, ...args], { env, stdio: ["ignore", "ignore", "pipe"] });
    const stderr = await text(child.stderr);
    expect(stderr).not.toContain("hunter2");
    return stderr;
  }

  test("a range in NO_PROXY keeps the key from the proxy", async () => {
    await run(["export", scratch()], { MB_URL: server.url, NO_PROXY: "127.0.0.0/8" });
    expect(heard).toEqual([]);
    expect(server.requests.length).toBe(1);
  });

  test("a proxy's password stays hidden when the proxy repeats it", async () => {
    answer = "400 Bad Request";
    expect(await run(["export", scratch()], { MB_URL: server.url })).toContain("[secret]");
  });

  test.each([
    ["403 Forbidden", "NO_PROXY"],
    ["407 Proxy Authentication Required", "credentials"],
  ])("CONNECT answered with %s is the proxy's refusal", async (status, remedy) => {
    answer = status;
    const stderr = await run(["import", CONTENT], { MB_URL: server.url.replace("http:", "https:") });
    expect(stderr).toContain(`The proxy http://127.0.0.1:${proxy.address().port} refused to connect`);
    expect(stderr).toContain(remedy);
    expect(stderr).not.toContain("partly applied");
    expect(heard[0]).toStartWith("CONNECT 127.0.0.1:");
    expect(heard[0]).toContain(btoa("me:hunter2%!"));
    expect(heard.join()).not.toContain(API_KEY);
  });
});
