import { expect, test } from "bun:test";
import { join } from "node:path";
import { CONTENT, dataOf, edit, FILES, METADATA } from "../../test/example";
import { replaceIn, scratchFolders } from "../../test/helpers";
import { inProcess } from "../../test/in-process";

const scratch = scratchFolders();
const htmlOf = async (after) =>
  (await inProcess(["diff", CONTENT, after, "--metadata", METADATA, "--format", "html"])).stdout;
const dataIn = (html) => JSON.parse(/id="data">(.*?)<\/script>/.exec(html)[1]);
const marksOf = ({ marks }) => Object.fromEntries(marks.map(([id, { mark }]) => [id, mark]));

test("a changed dashboard has its tiles marked", async () => {
  const after = scratch(CONTENT);
  const [moved, changed, removed] = dataOf(CONTENT, FILES.dashboard).dashcards.map(({ entity_id }) => entity_id);
  const added = "a".repeat(21);
  edit(after, FILES.dashboard, ({ dashcards }) => {
    dashcards[0].row += 40;
    dashcards[1].visualization_settings = { "card.title": "Another title" };
    dashcards[2] = JSON.parse(JSON.stringify(dashcards[2]).replaceAll(removed, added));
  });
  const { dashboard } = dataIn(await htmlOf(after)).sections[0].entries[0];
  expect(marksOf(dashboard.before)).toEqual({ [removed]: "removed" });
  expect(marksOf(dashboard.after)).toEqual({ [moved]: "moved", [changed]: "changed", [added]: "added" });
});

test("SQL stands side by side, and the tile of a broken card is marked", async () => {
  const after = scratch(CONTENT);
  replaceIn(join(after, FILES.sql), "GROUP BY c.name", "GROUP BY c.nothing");
  const { sections, otherDashboards, isFailing } = dataIn(await htmlOf(after));
  expect(isFailing).toBe(true);
  const { rows } = sections[0].entries[0].lines[0];
  expect(rows.filter(({ isChanged }) => isChanged)).toEqual([
    { before: "GROUP BY c.name", after: "GROUP BY c.nothing", isChanged: true },
  ]);
  expect(rows[0].before).toStartWith("SELECT");
  expect(Object.values(marksOf(otherDashboards[0].after))).toEqual(["broken"]);
});

test("a name cannot end the page's script, and a public link's id is left out", async () => {
  const after = scratch(CONTENT);
  const id = "7d3c1b52-0a52-4c3e-9d57-1f6f3b7a9c10";
  const name = "</script><img src=x>";
  edit(after, FILES.large, (data) =>
    Object.assign(data, { name, public_uuid: id, description: `/public/question/${id}` }),
  );
  const html = await htmlOf(after);
  expect(html).not.toContain(name);
  expect(html).not.toContain(id);
  expect(dataIn(html).sections[0].entries[0].names).toEqual([name]);
});
