import { Verbatim } from "../src/base/data";
import { entity, ORDERS } from "./example";

// Cards, dashboards and documents to merge, the edits that people make to them, and what each version says.
// `pick` chooses from a list. Each edit leaves a sound file, as Metabase's editor does.

const COLUMNS = ["id", "status", "total", "discount"];
const NUMBERS = [1, 7, 50, ...["50.0", "1.0E-4", "9007199254740993"].map((text) => new Verbatim(text)), "50.0"];
const id = (name) => name.padEnd(21, "_");
const field = (name) => ["field", {}, [...ORDERS, name]];
const show = (value) =>
  JSON.stringify(value, function (key, item) {
    return this[key] instanceof Verbatim ? { number: item } : item;
  });
const mentions = (value, name) => show(value).includes(`"${name}"`);

function move(list = [], pick) {
  if (list.length > 1) list.splice(pick([...list.keys()]), 0, ...list.splice(pick([...list.keys()]), 1));
}

function drop(owner, key, isGone) {
  if (owner[key]) owner[key] = owner[key].filter((item) => !isGone(item));
  if (owner[key]?.length === 0) delete owner[key];
}

function add(owner, key, item) {
  owner[key] = [...(owner[key] ?? []), item];
}

/** Facts about a list: each item's value, and which of any two comes first. */
function listFacts(list = [], name, keyOf, valueIn = (item) => item) {
  return list.flatMap((item, index) => [
    [`${name} ${keyOf(item)}`, show(valueIn(item))],
    ...list.flatMap((other, place) =>
      keyOf(item) < keyOf(other) ? [[`order of ${name} ${keyOf(item)} ${keyOf(other)}`, index < place]] : [],
    ),
  ]);
}

const keyFacts = (map, name, keys) => keys.map((key) => [`${name} ${key}`, show(map[key])]);
const stageOf = (card) => card.dataset_query.stages[0];
const expressionName = (clause) => clause[1]["lib/expression-name"];
const summary = (operator) => [operator, { "lib/uuid": `${operator}-id` }, field("total")];
const COMMON = [
  (data, pick) => Object.assign(data, { name: pick(["Sales", "Orders"]) }),
  (data, pick) => Object.assign(data, { description: pick(["Net", "Gross"]) }),
];

function card(stage, keys) {
  const stages = [{ "lib/type": "mbql.stage/mbql", "source-table": ORDERS, ...stage }];
  const dataset_query = { database: ORDERS[0], "lib/type": "mbql/query", stages };
  return entity("Card", "Card", {
    display: "table",
    type: "question",
    dataset_query,
    visualization_settings: {},
    ...keys,
  });
}

const filters = () => [
  [">", {}, field("total"), 100],
  [">", {}, field("id"), new Verbatim("2.0")],
];
const CARD_EDITS = [
  ...COMMON,
  (data, pick) => pick(stageOf(data).filters ?? [[]]).splice(3, 1, pick(NUMBERS)),
  (data, pick) => move(stageOf(data).filters, pick),
  (data, pick, fresh) => add(stageOf(data), "filters", [">", {}, field(fresh), pick(NUMBERS)]),
  (data, pick) => Object.assign(data.visualization_settings, { "graph.goal_value": pick(NUMBERS) }),
];

function cardFacts(data) {
  const stage = stageOf(data);
  const settings = data.visualization_settings;
  const picked = stage.fields?.map((clause) => [clause[2]].flat().at(-1));
  const custom = (stage.expressions ?? []).map(expressionName);
  const hidden = settings["table.columns"] ?? COLUMNS.map((name) => ({ name, enabled: true }));
  return [
    ...keyFacts(data, "card", ["name", "description", "type"]),
    ...keyFacts(settings, "setting", ["graph.goal_value", "graph.metrics"]),
    ...listFacts(stage.filters, "filter", (clause) => clause[2][2].at(-1)),
    ...listFacts(stage.aggregation, "summary", ([operator]) => operator),
    ...listFacts(stage.breakout, "group", show),
    ...listFacts(stage["order-by"], "sort", (clause) => show(clause[2])),
    ...listFacts(
      stage.expressions,
      "custom",
      (clause) => clause[2],
      (clause) => [clause, picked?.includes(expressionName(clause)) ?? true],
    ),
    ...listFacts(picked?.filter((name) => !custom.includes(name)) ?? COLUMNS, "picked", String),
    ...listFacts(hidden, "table column", ({ name }) => name),
    ...(data.type === "model" ? data.result_metadata : []).map(({ name, description }) => [
      `about ${name}`,
      description,
    ]),
  ];
}

const rows = {
  start: () =>
    card(
      { filters: filters(), expressions: [["+", { "lib/expression-name": "Net" }, 1, 2]] },
      { result_metadata: COLUMNS.map((name) => ({ name, fingerprint: { count: 1 } })) },
    ),
  edits: [
    ...CARD_EDITS,
    (data, pick) => {
      const stage = stageOf(data);
      stage.fields ??= [
        ...COLUMNS.map(field),
        ...stage.expressions.map((clause) => ["expression", {}, expressionName(clause)]),
      ];
      const column = pick(COLUMNS);
      drop(stage, "fields", (clause) => mentions(clause, column));
    },
    (data) => delete stageOf(data).fields,
    (data, pick) => move(stageOf(data).fields, pick),
    (data, _, fresh) => {
      add(stageOf(data), "expressions", ["+", { "lib/expression-name": fresh }, Number(fresh.slice(1)) + 2, 2]);
      stageOf(data).fields?.push(["expression", {}, fresh]);
    },
    (data, pick, fresh) => {
      const clause = pick(stageOf(data).expressions);
      stageOf(data)
        .fields?.find((item) => item[2] === expressionName(clause))
        ?.splice(2, 1, fresh);
      clause[1]["lib/expression-name"] = fresh;
    },
    (data, pick) => {
      data.visualization_settings["table.columns"] ??= COLUMNS.map((name) => ({ name, enabled: true }));
      pick(data.visualization_settings["table.columns"]).enabled = false;
    },
    (data, pick) => move(data.visualization_settings["table.columns"], pick),
    (data) => delete data.visualization_settings["table.columns"],
    (data, pick, fresh) => {
      data.type = "model";
      pick(data.result_metadata).description = fresh;
    },
    (data, pick, fresh) => Object.assign(pick(data.result_metadata).fingerprint, { count: fresh }),
  ],
  facts: cardFacts,
  dangling: () => [],
};

const chart = {
  start: () =>
    card(
      { filters: filters(), aggregation: ["sum", "avg", "max"].map(summary), breakout: ["status", "id"].map(field) },
      { display: "bar" },
    ),
  edits: [
    ...CARD_EDITS,
    (data, pick) => move(stageOf(data).aggregation, pick),
    (data, pick) => move(stageOf(data).breakout, pick),
    (data, pick) => move(stageOf(data)["order-by"], pick),
    (data, pick) => {
      const stage = stageOf(data);
      const column = pick([...stage.breakout, ...stage.aggregation.map(([name]) => ["aggregation", {}, `${name}-id`])]);
      drop(stage, "order-by", (sort) => show(sort[2]) === show(column));
      add(stage, "order-by", [pick(["asc", "desc"]), {}, column]);
    },
    (data, pick) => {
      const stage = stageOf(data);
      const list = stage[pick(["aggregation", "breakout"])];
      if (list.length < 2) return;
      const [gone] = list.splice(pick([...list.keys()]), 1);
      drop(stage, "order-by", (sort) => mentions(sort, `${gone[0]}-id`) || show(sort[2]) === show(gone));
      drop(data.visualization_settings, "graph.metrics", (name) => name === gone[0]);
    },
    (data, pick) => {
      const names = stageOf(data).aggregation.map(([name]) => name);
      data.visualization_settings["graph.metrics"] = [...new Set([pick(names), pick(names)])];
    },
  ],
  facts: cardFacts,
  dangling(data) {
    const { aggregation = [], breakout = [], "order-by": sorts = [] } = stageOf(data);
    const columns = [...breakout, ...aggregation.map(([name]) => ["aggregation", {}, `${name}-id`])].map(show);
    return [
      ...sorts.filter((sort) => !columns.includes(show(sort[2]))),
      ...(data.visualization_settings["graph.metrics"] ?? []).filter((name) => !mentions(aggregation, name)),
    ];
  },
};

const tile = (name, tab) => ({
  ...{ entity_id: id(name), card_id: id("Card"), row: 0, col: 0, size_x: 12, size_y: 2 },
  ...{ dashboard_tab_id: tab ? [id("Board"), tab.entity_id] : null, visualization_settings: {} },
});
const parameter = (name, position) => ({ id: name, name, slug: name, type: "number/=", position });
const byPosition = (list) => list.toSorted((a, b) => a.position - b.position);

/** Changes the order that people see. Exports list tabs in that order, and filters by id. */
function arrange(data, key, change) {
  const list = byPosition(data[key]);
  change(list);
  for (const [position, item] of list.entries()) item.position = position;
  data[key] = key === "tabs" ? list : list.toSorted((a, b) => a.id.localeCompare(b.id));
}

const dashboard = {
  start(pick) {
    const tabs = pick([[], ["A", "B", "C"]]).map((name, position) => ({ entity_id: id(name), name, position }));
    const dashcards = ["x", "y"].map((name) => tile(name, tabs[0]));
    return entity("Dashboard", "Board", { parameters: ["p", "q", "r"].map(parameter), tabs, dashcards });
  },
  edits: [
    ...COMMON,
    (data, pick) => arrange(data, "tabs", (list) => move(list, pick)),
    (data, pick) => arrange(data, "parameters", (list) => move(list, pick)),
    (data, pick, fresh) => {
      arrange(data, "tabs", (list) => list.splice(pick([0, 9]), 0, { entity_id: id(fresh), name: fresh }));
      for (const item of data.dashcards) item.dashboard_tab_id ??= [id("Board"), id(fresh)];
    },
    (data, pick) => {
      const empty = pick(data.tabs.filter((tab) => !mentions(data.dashcards, tab.entity_id)));
      if (empty) arrange(data, "tabs", (list) => list.splice(list.indexOf(empty), 1));
    },
    (data, pick, fresh) => Object.assign(pick(data.tabs) ?? {}, { name: fresh }),
    (data, pick, fresh) => arrange(data, "parameters", (list) => list.splice(pick([0, 9]), 0, parameter(fresh))),
    (data, pick) => {
      const unused = pick(data.parameters.filter((item) => !mentions(data.dashcards, item.id)));
      if (unused) arrange(data, "parameters", (list) => list.splice(list.indexOf(unused), 1));
    },
    (data, pick) => Object.assign(pick(data.parameters) ?? {}, { default: [pick(NUMBERS)] }),
    (data, pick, fresh) => data.dashcards.push(tile(fresh, pick(data.tabs))),
    (data, pick) => data.dashcards.length > 1 && data.dashcards.splice(pick([0, 1]), 1),
    (data, pick) => move(data.dashcards, pick),
    (data, pick) => {
      const item = pick(data.dashcards);
      item[item.col === 0 && item.size_x === 12 ? pick(["col", "size_x"]) : "row"] += 8;
    },
    (data, pick) => {
      const { id: parameter_id } = pick(data.parameters) ?? {};
      if (!parameter_id) return;
      const item = pick(data.dashcards);
      const use = pick(["mapping", "click", "inline"]);
      if (use === "inline" && !mentions(data.dashcards, parameter_id)) add(item, "inline_parameters", parameter_id);
      if (use === "click") {
        const parameterMapping = { [parameter_id]: { target: { type: "parameter", id: parameter_id } } };
        item.visualization_settings.click_behavior ??= { type: "crossfilter", parameterMapping: {} };
        Object.assign(item.visualization_settings.click_behavior.parameterMapping, parameterMapping);
      }
      if (use === "mapping") {
        drop(item, "parameter_mappings", (mapping) => mapping.parameter_id === parameter_id);
        add(item, "parameter_mappings", {
          parameter_id,
          card_id: item.card_id,
          target: ["dimension", field(pick(COLUMNS))],
        });
      }
    },
  ],
  facts: (data) => [
    ...keyFacts(data, "dashboard", ["name", "description"]),
    ...listFacts(
      byPosition(data.tabs),
      "tab",
      (tab) => tab.entity_id,
      (tab) => tab.name,
    ),
    ...listFacts(
      byPosition(data.parameters),
      "filter",
      (item) => item.id,
      (item) => item.default ?? null,
    ),
    ...data.dashcards.flatMap((item) => [
      ...keyFacts(item, item.entity_id, ["row", "col", "size_x", "dashboard_tab_id"]),
      ...(item.parameter_mappings ?? []).map((mapping) => [`${item.entity_id} ${mapping.parameter_id}`, show(mapping)]),
      ...listFacts(item.inline_parameters, `${item.entity_id} inline`, String),
      ...clicksOn(item).map((name) => [`${item.entity_id} click ${name}`, true]),
    ]),
  ],
  dangling(data) {
    const inline = data.dashcards.flatMap((item) => item.inline_parameters ?? []);
    return [
      ...data.dashcards.filter((item) => data.tabs.length > 0 && !mentions(data.tabs, item.dashboard_tab_id?.[1])),
      ...data.dashcards.flatMap(clicksOn).filter((name) => !mentions(data.parameters, name)),
      ...inline.filter((name, index) => inline.indexOf(name) !== index),
      ...[data.tabs, data.parameters].filter((list) => new Set(list.map((item) => item.position)).size < list.length),
    ];
  },
};

function clicksOn({ visualization_settings }) {
  return Object.keys(visualization_settings.click_behavior?.parameterMapping ?? {});
}

const block = (_id) => ({
  type: "paragraph",
  attrs: { _id, height: new Verbatim("50.0") },
  content: [{ type: "text", text: _id }],
});
const blockId = ({ attrs }) => attrs._id;

const document = {
  start: () =>
    entity("Document", "Notes", {
      content_type: "application/json+vnd.prose-mirror",
      document: { type: "doc", content: [..."abcdefgh"].map(block) },
    }),
  edits: [
    ...COMMON,
    ({ document: { content } }, pick) => move(content, pick),
    ({ document: { content } }, pick) => content.splice(pick([...content.keys()]), 1),
    ({ document: { content } }, pick, fresh) => content.splice(pick([...content.keys()]), 0, block(fresh)),
    ({ document: { content } }, pick, fresh) => Object.assign(pick(content).content[0], { text: fresh }),
    ({ document: { content } }, pick) => Object.assign(pick(content).attrs, { height: pick(NUMBERS) }),
  ],
  facts: (data) => [
    ...keyFacts(data, "document", ["name", "description"]),
    ...listFacts(data.document.content, "block", blockId),
  ],
  dangling: (data) => data.document.content.map(blockId).filter((name, index, all) => all.indexOf(name) !== index),
};

export const KINDS = { rows, chart, dashboard, document };
