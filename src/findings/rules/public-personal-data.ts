import { type Data, ensure, mapsIn } from "../../base/data.js";
import { dotted, type FieldKey, isKey, keyText } from "../../base/keys.js";
import { count, someOf } from "../../base/text.js";
import { type Entity, nounOf } from "../../content/entity.js";
import { type Identity, identityOf, keyIdentity } from "../../content/identity.js";
import { describe, type Summary } from "../../content/outline.js";
import { tilesOf } from "../../content/views.js";
import type { Project } from "../../project/project.js";
import { type Column, passedOn } from "../../query/columns.js";
import { PersonalFields, personalDataIn } from "../personal-fields.js";
import { defineRules } from "../rule.js";
import { type Sharing, sharingOf } from "../sharing.js";
import { ValueTracer } from "../value-tracer.js";

export interface Kept {
  sharing?: Sharing;
  /** The cards on a shared dashboard. */
  onTiles: Identity[];
  /** The columns of a card's `result_metadata` that may be personal. */
  columns: Data[];
  isModel: boolean;
}

interface Exposure {
  about: string;
  /** The column, and what is private about it. */
  text: string;
}

function keep(entity: Entity): Kept | undefined {
  const sharing = sharingOf(entity);
  // An action's button names its model, and shows none of its rows.
  const tiles = sharing ? tilesOf(entity).filter(({ data }) => !data.action_id) : [];
  const columns = mapsIn(entity.data.result_metadata)
    .filter((row) => personalDataIn(row, `${row.name}`, isKey(row.id) ? `${row.id[2]}` : ""))
    .map(({ id, name, semantic_type, base_type }) => ({ id, name, semantic_type, base_type }));
  if (!sharing && columns.length === 0) return undefined;
  const onTiles = tiles.flatMap(({ cards }) => cards.map((id) => identityOf("Card", id)));
  return { sharing, onTiles, columns, isModel: nounOf(entity) === "model" };
}

function cardsShownBy(project: Project, subject: Summary, { onTiles }: Kept): Summary[] {
  if (subject.model.name === "Card") return [subject];
  const cards =
    subject.model.name === "Document"
      ? project.outline.targets(subject, ({ model, role }) => model === "Card" && role === "use")
      : onTiles.flatMap((card) => project.outline.get(card) ?? []);
  return [...new Set(cards)].filter(({ archived }) => !archived);
}

/** Finds the sensitive and personal columns behind a card's results. */
class Exposures {
  readonly tracer: ValueTracer;
  private readonly fields: PersonalFields;

  constructor(
    private readonly project: Project,
    private readonly kept: Map<Summary, Kept>,
  ) {
    const cached = [...kept.values()].flatMap(({ columns }) => columns);
    const byField = cached.flatMap((row) => (isKey(row.id) ? [[keyText(row.id), row] as const] : []));
    this.fields = new PersonalFields(project, new Map(byField));
    this.tracer = new ValueTracer(project);
  }

  of(card: Summary): Exposure[] {
    const { columns } = this.tracer.evaluation(card).result;
    const displayed = columns.flatMap(({ field }) => (field ? this.fields.displayedFor(field) : []));
    return [
      ...columns.flatMap((column) => this.behind(passedOn(column, { owner: card.identity }))),
      ...displayed.flatMap((field) => this.inField(field) ?? []),
    ];
  }

  /**
   * Metabase leaves a sensitive field out when a query takes all of a table's columns. It returns the field when the
   * query names it, or is SQL. So while tracing a column back, this records whether its card asked for it explicitly.
   */
  private behind(start: Column): Exposure[] {
    const found: Exposure[] = [];
    let marked: Exposure | undefined;
    let isLeftOut = false;
    const pending = new Map([[start, false]]);
    for (const [column, isAskedFor] of pending) {
      const { field, inputs, owner, isListed, isFromSql, inherits, siblings } = column;
      const isOrigin = field && !inputs.some((input) => input.field === field);
      // Only result columns have `siblings`. Here that means a column that a SQL model maps to the field.
      if (isOrigin && !isAskedFor && !siblings && this.fields.isSensitive(field)) {
        isLeftOut = true;
        continue;
      }
      const exposure = isOrigin ? this.inField(field) : undefined;
      if (exposure) {
        found.push(exposure);
        continue;
      }
      marked ??= this.markedInModel(column);
      const asks = !owner && Boolean(isAskedFor || isListed || isFromSql || !inherits);
      for (const input of inputs) pending.set(input, asks || pending.get(input) === true);
    }
    return found.length === 0 && !isLeftOut && marked ? [marked] : found;
  }

  private inField(field: FieldKey): Exposure | undefined {
    const data = this.fields.personalDataIn(field);
    const why = this.fields.isSensitive(field) ? "is marked as sensitive" : data && `holds ${data}`;
    return why ? { about: keyIdentity(field), text: `${dotted(field.slice(1))} ${why}` } : undefined;
  }

  /** People can give a model's column a semantic type that its field does not have. */
  private markedInModel({ owner, name }: Column): Exposure | undefined {
    const model = this.project.outline.get(owner);
    const kept = model && this.kept.get(model);
    const row = kept?.isModel ? kept.columns.find((other) => other.name === name) : undefined;
    const data = row && personalDataIn(row, name);
    if (!model || !data) return undefined;
    return { about: `${owner} ${name}`, text: `"${name}" of the ${describe(model)} holds ${data}` };
  }
}

export default defineRules({
  rules: {
    "public-personal-data": {
      severity: "warning",
      category: "advice",
      isOffByDefault: true,
      summary: "A sensitive or personal column reaches a public link or an embed",
      reason:
        "A public link or an embed shows its results to people who have no account. Here the results include a column that is marked as sensitive, or whose semantic type is personal, such as an email address or a person's name. Hiding the column in the chart does not remove it from the results. A query that only filters on the column or counts it is not reported",
      fix: "Take the column out of the query's results, or stop sharing the item",
    },
  },
  needs: "shape",
  keep,
  *project(project, { kept, note }) {
    let exposures: Exposures | undefined;
    const unclear = new Set<Summary>();
    for (const [subject, item] of kept) {
      if (!item.sharing) continue;
      exposures ??= new Exposures(project, kept);
      const found = new Map<string, { text: string; cards: Set<Summary> }>();
      for (const card of cardsShownBy(project, subject, item)) {
        if (exposures.tracer.evaluation(card).result.unknown) unclear.add(card);
        for (const { about, text } of exposures.of(card)) {
          ensure(found, about, () => ({ text, cards: new Set<Summary>() })).cards.add(card);
        }
      }
      const place = item.sharing === "public_uuid" ? "public link" : "embed";
      for (const [about, { text, cards }] of found) {
        const through = cards.has(subject) ? "" : ` through the ${someOf(Array.from(cards, describe))}`;
        const message = `The column ${text}, and reaches the ${place} of this ${subject.noun}${through}.`;
        yield { subject, path: [item.sharing], about: `${item.sharing} ${about}`, message };
      }
    }
    if (unclear.size === 0) return;
    const names = someOf(Array.from(unclear, ({ name }) => `"${name}"`));
    note(
      `Not every column of ${count(unclear.size, "public or embedded card")} is known, so personal data may have been missed: ${names}.`,
    );
  },
});
