import { afterEach, beforeEach, describe, expect, test } from "bun:test";
import { LOGIN, runAgainst } from "../../test/against-stand-in";
import { scratchFolders } from "../../test/helpers";
import { API_KEY, StandIn } from "../../test/stand-in";

const scratch = scratchFolders();
let server = new StandIn();

beforeEach(async () => {
  server = await new StandIn().start();
});
afterEach(() => server.stop());

const run = (args, env = {}) => runAgainst(server, args, env);

describe("the connection", () => {
  const exportOnce = (flags = [], env = {}) => run(["export", scratch(), ...flags], env);

  test("has no default host, and takes the other variables", async () => {
    expect(await exportOnce([], { MB_URL: "" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("MB_URL"),
    });
    expect(
      (await exportOnce([], { MB_URL: "", MB_API_KEY: "", METABASE_URL: `${server.url}/`, METABASE_API_KEY: API_KEY }))
        .status,
    ).toBe(0);
    expect((await exportOnce(["--header", "X-Gate: a:b"], { MB_API_KEY: "", MB_SESSION_TOKEN: API_KEY })).status).toBe(
      0,
    );
    expect(server.requests.at(-1)).toMatchObject({
      target: "/metabase/api/ee/serialization/export",
      headers: { "x-gate": "a:b" },
    });
  });

  test.each([
    [[401, "Unauthenticated"], "MB_API_KEY"],
    [[402, { message: "paid" }], "licence"],
    [[403, "You don't have permissions to do that."], "Administrators"],
    [[404, "API endpoint does not exist."], "Enterprise build"],
    [LOGIN, "login page"],
    [[302, "", { location: "/auth/login?next=hunter2" }], "login page"],
    [[500, { via: [{ message: `bad key ${API_KEY} {:password "hunter2"}` }] }], "bad key [secret]"],
  ])("says what to do about %j", async (answer, words) => {
    server.fail(/export/, answer);
    expect(await exportOnce()).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
    expect(server.requestsTo("export")).toHaveLength(1);
  });

  test("follows a redirect only within the origin", async () => {
    const other = await new StandIn().start();
    server.fail(
      /export/,
      [307, "", { location: "/metabase/api/ee/serialization/export" }],
      [307, "", { location: other.url }],
    );
    const { status } = await exportOnce();
    other.stop();
    expect([status, server.requests.length, other.requests.length]).toEqual([2, 2, 0]);
  });
});
