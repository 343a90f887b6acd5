// npm run test:corpus -- <folder> [--broken <name>]...
// Checks what must hold for any export that Metabase wrote. Each folder or archive in <folder> is one export.
// `--broken` names those that are known to have errors; by default, the one such export in the usual corpus.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { CORE_SCHEMA, load } from "js-yaml";
import { diff, duplicate, fmt, lineage, pack, remap, unpack, validate } from "../dist/index.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { broken: { type: "string", multiple: true, default: ["library-stale-files"] } },
});
const [corpus] = positionals;
assert(corpus, "Name a folder of exports: npm run test:corpus -- <folder>");
const work = mkdtempSync(join(tmpdir(), "mbtree-corpus-"));
const SAMPLE = 3;

async function copyOf(source) {
  const folder = mkdtempSync(join(work, "t"));
  await unpack({ archive: source, folder });
  return folder;
}

function filesOf(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".yaml"));
  return new Map(paths.sort().map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path), "utf8")]));
}

const parse = (text) =>
  load(text.replaceAll("!!binary", "").replaceAll("!!set", ""), { schema: CORE_SCHEMA, json: true }) ?? {};
const errorsIn = async (source) => (await validate({ source })).findings.filter(({ severity }) => severity === "error");
const changesOf = async (before, after) => (await diff({ before, after, all: true })).changes;

/** Found without the product's walker, so that this checks it. */
function fieldsNamedIn(value, key = "") {
  if (typeof value !== "object" || value === null || key.endsWith("metadata")) return [];
  const own = value[0] === "field" ? value.filter((part) => Array.isArray(part) && part.length > 3) : [];
  return [...own, ...Object.entries(value).flatMap(([name, item]) => fieldsNamedIn(item, name))];
}

function difference(computed, recorded) {
  const only = (names, others) => names.filter((name) => !others.includes(name)).join(", ") || "none";
  return `only computed: ${only(computed, recorded)}; only recorded: ${only(recorded, computed)}`;
}

const INVARIANTS = {
  async "validates as expected"(source, isBroken) {
    const errors = await errorsIn(source);
    if (isBroken) {
      assert.notDeepEqual(errors, []);
    } else {
      assert.deepEqual(errors, []);
    }
  },

  async "survives pack and unpack"(source) {
    const first = join(work, "1.tgz");
    const second = join(work, "2.tgz");
    await pack({ folder: source, archive: first });
    await pack({ folder: await copyOf(first), archive: second });
    assert(readFileSync(first).equals(readFileSync(second)));
    assert.deepEqual(await changesOf(source, second), []);
  },

  async "means the same after fmt, which settles"(source) {
    const folder = await copyOf(source);
    const { files, changes } = await fmt({ folder });
    assert.deepEqual(await changesOf(source, folder), []);
    assert.deepEqual((await fmt({ folder })).changes, []);
    return `${files - changes.length} of ${files} files byte-identical`;
  },

  async "a copy holds no copied id, and validates as cleanly"(source) {
    const folder = await copyOf(source);
    const originals = filesOf(folder);
    const errors = (await errorsIn(folder)).length;
    const roots = [...originals.values()]
      .map(parse)
      .filter((data) => data["serdes/meta"]?.[0].model === "Collection" && !data.parent_id);
    for (const { entity_id: entity } of roots) {
      const { changes } = await duplicate({ folder, entity, name: `Copy of ${entity.slice(0, 6)}` });
      const copies = changes.map(({ path }) => readFileSync(join(folder, path), "utf8")).join("\n");
      const home = [...originals]
        .find(([, text]) => parse(text).entity_id === entity)[0]
        .replace(new RegExp(`(/${entity}[^/]*)?\\.yaml$`), "");
      const inside = [...originals]
        .filter(([path]) => path.startsWith(`${home}/`))
        .flatMap(([, text]) => [...text.matchAll(/entity_id: '?([\w-]{21})/g)]);
      assert.deepEqual(
        [entity, ...inside.map(([, id]) => id)].filter((id) => copies.includes(id)),
        [],
      );
    }
    assert.equal((await errorsIn(folder)).length, errors);
    return `${roots.length} collections`;
  },

  async "remapping there and back is the identity"(source) {
    const folder = await copyOf(source);
    const originals = filesOf(folder);
    const errors = (await errorsIn(folder)).length;
    const { nodes } = await lineage({ source: folder });
    const quoted = (key) =>
      key
        .filter((part) => part !== null)
        .map((part) => `"${part.replaceAll('"', '""')}"`)
        .join(".");
    for (const level of ["database", "table", "field"]) {
      const keys = nodes.filter(({ model }) => model.toLowerCase() === level).map(({ id }) => id);
      const some = keys.filter((_, index) => index % Math.ceil(keys.length / SAMPLE) === 0);
      const renamed = (key) => key.with(-1, `${key.at(-1)}_new`);
      if (some.length === 0) continue;
      await remap({ folder, [level]: some.map((key) => `${quoted(key)}=${quoted(renamed(key).slice(-1))}`) });
      assert.equal((await errorsIn(folder)).length, errors);
      await remap({ folder, [level]: some.map((key) => `${quoted(renamed(key))}=${quoted(key.slice(-1))}`) });
      assert.deepEqual(filesOf(folder), originals);
    }
  },

  async "the computed columns are those that Metabase recorded"(source) {
    const folder = await copyOf(source);
    const recorded = new Map();
    for (const [path, text] of filesOf(folder)) {
      recorded.set(
        path,
        parse(text).result_metadata?.map(({ name }) => name),
      );
      writeFileSync(join(folder, path), text.replace(/^result_metadata:.*\n(?:[- ].*\n|\n)*/m, ""));
    }
    const cards = (await lineage({ source: folder })).nodes.filter(({ file }) => recorded.get(file)?.length > 0);
    const known = cards.filter(({ columns }) => columns);
    const misses = known.filter(({ file, columns }) => !isDeepStrictEqual(columns, recorded.get(file)));
    const lines = misses.map(
      ({ name, file, columns }) => `\n          ${name}: ${difference(columns, recorded.get(file))}`,
    );
    // A record is as old as the card's last run, so a few are stale.
    assert(misses.length <= Math.max(1, known.length / 5), lines.join(""));
    return `${known.length - misses.length} of ${known.length}, ${cards.length - known.length} unknown${lines.join("")}`;
  },

  async "every field that a query names is in its lineage"(source) {
    const { nodes, edges, unanalysed } = await lineage({ source });
    const known = new Set(edges.map(({ from, to }) => JSON.stringify([nodes[from].id, nodes[to].id])));
    const named = [...filesOf(await copyOf(source)).values()]
      .map(parse)
      .flatMap((data) =>
        fieldsNamedIn([data.dataset_query, data.definition, data.source]).map((key) =>
          JSON.stringify([data["serdes/meta"][0].id, key]),
        ),
      );
    assert.deepEqual(
      named.filter((pair) => !known.has(pair)),
      [],
    );
    return `${named.length} fields, ${unanalysed.length} queries not analysed`;
  },
};

const tally = { passed: 0, failed: 0 };
const exports = readdirSync(corpus, { withFileTypes: true }).filter(
  (entry) => (entry.isDirectory() && entry.name[0] !== ".") || /\.(tgz|tar|tar\.gz)$/.test(entry.name),
);
for (const { name } of exports) {
  console.log(name);
  for (const [title, check] of Object.entries(INVARIANTS)) {
    try {
      const figure = await check(join(corpus, name), values.broken.includes(name));
      console.log(`  ok    ${title}${figure ? ` (${figure})` : ""}`);
      tally.passed++;
    } catch (error) {
      console.log(`  FAIL  ${title}\n${error.message.slice(0, 2000)}`);
      tally.failed++;
    }
  }
}
rmSync(work, { recursive: true, force: true });
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
