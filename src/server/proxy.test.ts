import { expect, test } from "bun:test";
import { proxyFor } from "./proxy";

const choose = (url, env) => proxyFor(new URL(url), env)?.href;

test.each([
  ["mb.corp.test", "corp.test", true],
  ["corp.test", ".corp.test", true],
  ["a.b.corp.test.", "other.test, CORP.test.", true],
  ["mb.corp.test", "*.corp.test", true],
  ["mb.corp.test", "*", true],
  ["mb.corp.test", "mb.corp.test:443", true],
  ["mb.corp.test:3000", "mb.corp.test:443", false],
  ["mbcorp.test", "corp.test", false],
  ["corp.test", "mb.corp.test,.,", false],
  ["10.1.2.3", "10.0.0.0/8", true],
  ["10.1.2.3", "10.1.2.3", true],
  ["10.1.2.3:3000", "10.1.2.3:3000", true],
  ["10.1.2.3", "10.1.2.4/30,10.0.0.0/33,10.0.0.0/,2.3,::/0", false],
  ["[fd00::1]", "fd00::/8", true],
  ["[::1]", "0:0:0:0:0:0:0:1", true],
  ["[::1]", "::1", true],
  ["[::1]:3000", "[::1]:3000", true],
  ["[fd00::1]", "fe80::/10 0.0.0.0/0", false],
])("%s with NO_PROXY=%s goes direct: %p", (host, NO_PROXY, isDirect) => {
  expect(choose(`https://${host}`, { HTTPS_PROXY: "proxy.test:3128", NO_PROXY })).toBe(
    isDirect ? undefined : "http://proxy.test:3128/",
  );
});

test("lower case wins, each scheme has its variable, and ALL_PROXY serves both", () => {
  const env = { https_proxy: "https://a.test", HTTPS_PROXY: "b.test", http_proxy: "", ALL_PROXY: "c.test:1" };
  expect(choose("https://mb.test", env)).toBe("https://a.test/");
  expect(choose("http://mb.test", env)).toBe("http://c.test:1/");
  expect(choose("http://mb.test", { ...env, no_proxy: "other.test", NO_PROXY: "*" })).toBe("http://c.test:1/");
  expect(choose("http://mb.test", { HTTPS_PROXY: "b.test" })).toBeUndefined();
});

test.each([
  ["socks5h://me:hunter2@proxy.test:1080", "ALL_PROXY names a SOCKS proxy"],
  ["ftp://me:hunter2@proxy.test", "of the kind ftp://"],
  ["me:hunter2@proxy.test:port", "does not hold a URL"],
  ["http://me:12/hunter2@proxy.test", "does not hold a URL"],
])("%s is refused without its password, unless it is not needed", (ALL_PROXY, message) => {
  expect(() => choose("https://mb.test", { ALL_PROXY })).toThrow(message);
  expect(() => choose("https://mb.test", { ALL_PROXY })).not.toThrow("hunter2");
  expect(choose("https://mb.test", { ALL_PROXY, NO_PROXY: "mb.test" })).toBeUndefined();
});
