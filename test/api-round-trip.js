// Holds `export --via api` to a paid export of the same content.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { diff, exportContent, validate } from "../dist/index.js";
import { serveExport } from "./api-stand-in.js";

const UNSERVED = `Setting Transform TransformJob TransformTag PythonLibrary Metabot Channel EmbeddingTheme Glossary
  CustomVizPlugin DataApp FieldValues FieldUserSettings TableUserSettings`.split(/\s+/);

/** All that a fresh export may lack. Each test gets a change, one of its details or none, and the server's rows. */
const STATED = {
  "models that the API export does not cover": ({ kind, model }) => kind === "removed" && UNSERVED.includes(model),
  "the sample database and that of usage analytics": ({ kind, id, model }, _, rows) => {
    const table = rows.get("Table", rows.find(model, id)?.table_id);
    const name = Array.isArray(id) ? id[0] : rows.get("Database", table?.db_id)?.name;
    return (
      kind === "removed" && rows.all("Database").some((row) => row.name === name && (row.is_sample || row.is_audit))
    );
  },
  "inactive tables and fields, and retired fields": ({ kind, id, model }, _, rows) => {
    if (kind !== "removed" || !["Table", "Field"].includes(model)) return false;
    const row = rows.find(model, id);
    return !row.active || row.visibility_type === "retired" || !rows.find("Table", id.slice(0, 3)).active;
  },
  "archived actions": ({ kind, id, model }, _, rows) =>
    kind === "removed" && model === "Action" && rows.find(model, id).archived,
  "has_field_values, where the API infers it": (_, detail) =>
    detail?.path === "has_field_values" && [null, "auto-list"].includes(detail.before),
  "connection details": ({ model }, detail) => model === "Database" && /^(\w+_)?details\b/.test(detail?.path),
  "the transform that writes a table": ({ model }, detail) => model === "Table" && detail?.path === "transform_id",
  "tiles whose card is in the trash": (_, detail, rows) =>
    /^dashcards\[[^\]]*\]$/.test(detail?.path) &&
    detail.after === null &&
    rows.find("Card", detail.before.card_id)?.archived,
  "the form of an implicit action, which the API infers": ({ model, id }, detail, rows) =>
    model === "Action" &&
    rows.find(model, id).type === "implicit" &&
    /^(parameters|visualization_settings)/.test(detail?.path),
};

function describe({ kind, model, name, id }, detail) {
  const what = `${kind} ${model} ${Array.isArray(id) ? id.join(".") : `"${name}"`}`;
  const show = (value) => JSON.stringify(value).slice(0, 200);
  return detail ? `${what}: ${detail.path}: ${show(detail.before)} became ${show(detail.after)}` : what;
}

/** One pair for each detail of each change. What the stand-in invented is no difference. */
async function differences(before, after, rows) {
  const { changes } = await diff({ before, after });
  return changes
    .filter(({ kind, id }) => kind !== "added" || !rows.invented.has(JSON.stringify(id)))
    .flatMap((change) => (change.kind === "changed" ? change.details.map((detail) => [change, detail]) : [[change]]));
}

/** `diff` takes an absent key for its default, so only `validate` sees that an import would need it. */
async function newFaults(before, after) {
  const isFault = ({ severity, rule }) => severity === "error" || ["incomplete-entity", "raw-id"].includes(rule);
  const faultsOf = async (source) => (await validate({ source })).findings.filter(isFault);
  const known = new Set((await faultsOf(before)).map(({ rule }) => rule));
  return (await faultsOf(after))
    .filter(({ rule }) => !known.has(rule))
    .map(({ file, message }) => `${file}: ${message}`);
}

/**
 * Exports a stand-in that holds `original` twice, into folders under `work`. `fresh` lists how an export into an empty
 * folder differs beyond what is `stated`, and `pruned` how a copy of the original differs after `--prune`.
 */
export async function roundTrip(original, work, options = {}) {
  const { url, rows, close } = await serveExport(original, options);
  const empty = join(work, "fresh");
  const copy = join(work, "pruned");
  cpSync(original, copy, { recursive: true });
  try {
    await exportContent({ url, apiKey: "stand-in", via: "api", target: empty });
    await exportContent({ url, apiKey: "stand-in", via: "api", target: copy, prune: true });
  } finally {
    close();
  }
  const result = { fresh: [], pruned: [], stated: new Map() };
  for (const [change, detail] of await differences(original, empty, rows)) {
    const reason = Object.keys(STATED).find((name) => STATED[name](change, detail, rows));
    if (reason) {
      result.stated.set(reason, (result.stated.get(reason) ?? 0) + 1);
    } else {
      result.fresh.push(describe(change, detail));
    }
  }
  result.pruned = (await differences(original, copy, rows)).map((pair) => describe(...pair));
  result.fresh.push(...(await newFaults(original, empty)));
  result.pruned.push(...(await newFaults(original, copy)));
  return result;
}
