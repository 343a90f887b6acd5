// npm run test:browser: uses sites in Chromium as a reader would.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { dump, load } from "js-yaml";
import { chromium } from "playwright-core";
import { docs } from "../dist/index.js";

const HOSTILE = `<img src=x onerror="document.title='run'"></script><b>bold</b>`;
const ORDERS = "table/Lantern%20Shop/public/orders";
const COPIES = 30;

const work = mkdtempSync(join(tmpdir(), "mbtree browser-"));
const content = join(work, "content");
cpSync("examples/v1/content", content, { recursive: true });

function edit(from, to, changes) {
  const [source, target] = [from, to].map((name) => join(content, `collections/main/sales/${name}.yaml`));
  writeFileSync(target, dump({ ...load(readFileSync(source, "utf8")), ...changes }));
}

edit("shop_overview", "shop_overview", { public_uuid: "7b1e4c52-93ad-4f6e-8c07-5d2a9e6f1b34" });
const links = "[script](javascript:alert(1)) [file](file:///x) ![image](https://example.invalid/a.png) **strong**";
// These make the model a hub.
for (let number = 0; number < COPIES; number++) {
  const id = `copy${number}`.padEnd(21, "_");
  const texts =
    number === 0 ? { name: `Hostile ${HOSTILE}`, description: `${HOSTILE} ${links}` } : { name: `Copy ${number}` };
  edit("large_orders", `copy_${number}`, { ...texts, entity_id: id, "serdes/meta": [{ id, model: "Card" }] });
}
const { index } = await docs({ source: content, metadata: "examples/v1/databases", out: join(work, "site") });
const site = pathToFileURL(join(work, "site")).href;

const installed = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? installed.find(existsSync);
assert.ok(executablePath, "Install Chromium, or set CHROMIUM to a browser's program.");
const browser = await chromium.launch({ executablePath });

after(async () => {
  await browser.close();
  rmSync(work, { recursive: true, force: true });
});

/** Every test also fails on an error in the page, and on a request for anything but the site's own files. */
function inBrowser(name, address, use, options = {}) {
  test(name, async () => {
    const page = await browser.newPage({ offline: true, ...options });
    const problems = [];
    page.setDefaultTimeout(15_000);
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.url().startsWith(site) || problems.push(request.url()));
    await page.goto(`${pathToFileURL(index)}#/${address}`);
    await page.locator("h1").waitFor();
    await use(page);
    await page.close();
    assert.deepEqual(problems, []);
  });
}

const arrivesAt = (page, name) => page.getByRole("heading", { level: 1, name }).waitFor();

async function searchFor(page, words, name) {
  await page.keyboard.press("/");
  await page.keyboard.type(words);
  await page.keyboard.press("Enter");
  await arrivesAt(page, name);
}

inBrowser("the search leads to a column and to a question, and Back returns", "", async (page) => {
  await searchFor(page, "orders disc", "discount");
  assert.ok(page.url().endsWith(`#/${ORDERS}?column=discount`));
  await searchFor(page, "top customer", "Top customers");
  assert.match(await page.locator("pre").innerText(), /select/i);
  await page.goBack();
  await arrivesAt(page, "discount");
  await page.reload();
  await arrivesAt(page, "discount");
});

inBrowser("the keyboard reaches the content and moves through the hits", "", async (page) => {
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal(await page.evaluate(() => document.activeElement.tagName), "MAIN");
  await page.keyboard.press("/");
  await page.keyboard.insertText("revenue");
  const second = await page.locator("#hit-1").getAttribute("href");
  await page.keyboard.press("ArrowDown");
  await page.locator("#hit-1[aria-selected=true]").waitFor();
  await page.keyboard.press("Enter");
  await page.waitForURL((url) => url.hash === second);
});

inBrowser("a filter marks the tiles that it reaches, until Back", "", async (page) => {
  await searchFor(page, "shop overview", "Shop overview");
  const { parameters, dashcards } = load(
    readFileSync(join(content, "collections/main/sales/shop_overview.yaml"), "utf8"),
  );
  const [{ id, name }] = parameters;
  const wired = dashcards.filter((tile) => tile.parameter_mappings?.some(({ parameter_id }) => parameter_id === id));
  await page.locator(".filters").getByRole("button", { name }).click();
  await page.getByText(`${name} reaches ${wired.length} of`).waitFor();
  const marked = page.locator(".tile[data-mark=reached]");
  assert.ok((await marked.count()) > 0);
  await page.goBack();
  await marked.first().waitFor({ state: "detached" });
});

inBrowser("lineage opens step by step, and a hub a few neighbours at a time", ORDERS, async (page) => {
  const graph = page.getByRole("region", { name: "Lineage" });
  const copies = graph.getByRole("link", { name: /^Copy/ });
  await graph.getByRole("link", { name: /^Top customers/ }).waitFor();
  const dashboard = graph.getByRole("link", { name: /^Shop overview public/ });
  assert.equal(await dashboard.count(), 0);
  await graph.getByRole("button", { name: "What uses Top customers" }).click();
  await dashboard.waitFor();
  await page.getByRole("region", { name: "Foreign keys" }).getByText("customer_id → id").waitFor();

  await searchFor(page, "valid orders", "Valid orders");
  await copies.first().waitFor();
  const first = await copies.count();
  assert.ok(first <= 8);
  await graph.getByRole("button", { name: /^\d+ more/ }).click();
  await copies.nth(first).waitFor();
});

inBrowser("hostile text stays text", "", async (page) => {
  await searchFor(page, "hostile", "Hostile");
  assert.equal(await page.locator("h1").innerText(), `Hostile ${HOSTILE}`);
  const description = page.locator(".page-header .markdown");
  assert.equal(await description.locator("strong").innerText(), "strong");
  assert.match(await description.innerText(), /<b>bold<\/b>/);
  assert.equal(await page.locator("img, b, body script").count(), 0);
  const addresses = await description.locator("a").evaluateAll((all) => all.map(({ href }) => href));
  assert.deepEqual(addresses, ["https://example.invalid/a.png"]);
});

inBrowser("health says what it cannot tell, and leads to a rule and its items", "health", async (page) => {
  await page.getByText("An export has no view counts").waitFor();
  await page.locator("main a[href='#/rule/public-link']").click();
  await page.locator("main").getByRole("link", { name: "Shop overview" }).click();
  await arrivesAt(page, "Shop overview");
});

inBrowser("an unknown address says so", "card/%E0%A4%A", (page) => arrivesAt(page, "Not in this site"));

inBrowser(
  "on a narrow screen nothing overflows, and the menu navigates",
  ORDERS,
  async (page) => {
    await page.locator(".diagram").first().waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    await page.getByRole("button", { name: "Contents", exact: true }).click();
    await page.locator("#sidebar").getByRole("link", { name: "customers", exact: true }).click();
    await arrivesAt(page, "customers");
    await page.locator("#sidebar").waitFor({ state: "hidden" });
  },
  { viewport: { width: 375, height: 700 } },
);

test("the HTML diff draws users' text as text, with no other file, and fits a narrow screen", async () => {
  const file = join(work, "diff.html");
  const args = ["bin/mbtree.js", "diff", "examples/v1/content", content, "--format", "html"];
  writeFileSync(file, execFileSync(process.execPath, args));
  const page = await browser.newPage({ offline: true, viewport: { width: 375, height: 700 } });
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
  await page.goto(`${pathToFileURL(file)}`);
  await page.getByText(`Hostile ${HOSTILE}`).waitFor();
  assert.equal(await page.locator(".dashboard-sides .grid").count(), 2);
  assert.equal(await page.locator("img, b").count(), 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  assert.deepEqual(problems, []);
});
