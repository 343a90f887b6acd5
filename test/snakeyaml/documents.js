// Seeded documents, each saved as one of many tools or people would save it.
import fc from "fast-check";
import { dump } from "js-yaml";
import { Document, visit } from "yaml";
import { toMetabaseYaml } from "../../dist/yaml/metabase-style.js";

const text = fc.string({
  unit: fc.constantFrom(..."ab  \n\t:#'\"-[,é😀1", "no", "word", "long words ", "1.0", "010", "~", "null", ": ", " #"),
  maxLength: 6,
});
const { map } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    text,
    fc.integer(),
    fc.constantFrom(null, null, true, 0.5),
    fc.array(fc.constant(["field", ["db", null, "t", "c"], null]), { maxLength: 2 }),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("map"),
  ),
  map: fc.dictionary(fc.oneof(fc.constantFrom("a", "b", "c"), text), tie("value"), {
    minKeys: 1,
    maxKeys: 3,
    noNullPrototype: true,
  }),
}));

function withYaml(options, restyle = () => {}) {
  return (value) => {
    const document = new Document(value, { version: "1.1" });
    visit(document, (_, node, path) => void restyle(node, path.length));
    return document.toString({ directives: false, ...options });
  };
}

const flowBelow = (depth) => (node, level) => Object.assign(node, { flow: level > depth });

const STYLES = {
  metabase: toMetabaseYaml,
  "nulls as nothing": (value) => toMetabaseYaml(value).replace(/(?<=[-:]) null$/gm, ""),
  "nulls as a space": withYaml({ nullStr: "", indentSeq: false }),
  "nulls as a tilde": withYaml({ nullStr: "~", indent: 4 }),
  folded: (value) => dump(value, { lineWidth: 20 }),
  "double quotes": withYaml({ defaultStringType: "QUOTE_DOUBLE", lineWidth: 20, minContentWidth: 0 }),
  "single quotes": withYaml({ defaultStringType: "QUOTE_SINGLE", lineWidth: 20, minContentWidth: 0 }),
  flow: withYaml({ lineWidth: 30 }, flowBelow(2)),
  "flow without indentation": (value) =>
    Object.entries(value)
      .map(([key, item]) => `${key}: ${JSON.stringify(item, null, 1).replace(/^ +/gm, "")}\n`)
      .join(""),
  anchors: (value) => `${dump({ ...value, again: value.value })}base: &b {a: 1, b: 2}\nmerged:\n  b: 3\n  <<: *b\n`,
  json: (value) => JSON.stringify(value, null, 2),
  "json with tabs": (value) => JSON.stringify(value, null, "\t"),
  windows: (value) => `\ufeff---\n${dump(value)}`.replaceAll("\n", "\r\n"),
  "a list as a key": (value) => `${dump(value)}? [name, A]\n: 1\n`,
};

/** Puts a tab where an editor might: in place of a space, or at either end of a line. */
function withTab(yaml, choice) {
  const places = [...yaml.matchAll(/ |^|$|(?<=\n)/gm)];
  const { index, 0: space } = places[choice % places.length];
  const tab = ["\t", "\t", " \t", "\t ", "\n\t\n"][choice % 5];
  return yaml.slice(0, index) + tab + yaml.slice(index + space.length);
}

export function documents(count, seed) {
  const styles = Object.entries(STYLES);
  return fc.sample(fc.tuple(map, fc.noBias(fc.nat())), { seed, numRuns: count }).flatMap(([value, choice], number) => {
    const [style, save] = styles[number % styles.length];
    const id = `doc${number}`.padEnd(21, "x");
    const yaml = save({ name: "n", entity_id: id, value, "serdes/meta": [{ id, model: "TransformTag" }] });
    return [
      { file: `${number}.yaml`, style, yaml },
      { file: `${number}-tab.yaml`, style: `${style}, with a tab`, yaml: withTab(yaml, choice) },
    ];
  });
}
