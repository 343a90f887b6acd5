import { compareText, ensure } from "../base/data.js";
import { fieldName, isFieldKey, type Key, tableOf } from "../base/keys.js";
import { type Identity, idOf, modelOf } from "../content/identity.js";
import { isOneOf } from "../content/model-name.js";
import { collectionOf, type Summary } from "../content/outline.js";
import { toNode } from "../project/naming.js";
import type { Project } from "../project/project.js";
import { addressOf, columnAddress } from "./address.js";
import type { Flag, Ref } from "./data.js";

const KEY_NOUNS = ["database", "schema", "table"];
/** The order of kinds in a list. Any other comes after these. */
const NOUNS = ["database", "schema", "collection", "dashboard", "document", "table", "model", "metric", "question"];

export function nounRank(noun: string): number {
  return NOUNS.includes(noun) ? NOUNS.indexOf(noun) : NOUNS.length;
}

export function byKindAndName(a: Ref, b: Ref): number {
  const isArchived = ({ flags }: Ref): number => Number(flags?.includes("archived") === true);
  return (
    isArchived(a) - isArchived(b) ||
    nounRank(a.noun) - nounRank(b.noun) ||
    compareText(a.name.toLowerCase(), b.name.toLowerCase()) ||
    compareText(a.address, b.address)
  );
}

export function columnRef({ address, name: place, flags }: Ref, name: string): Ref {
  return { address: columnAddress(address, name), name, noun: "column", place, flags };
}

/** A database, a schema, a table or a field. */
export function keyRef(key: Key): Ref {
  if (isFieldKey(key)) return columnRef(keyRef(tableOf(key)), fieldName(key));
  const noun = KEY_NOUNS[key.length - 1] as string;
  const place = key.slice(0, -1).filter(Boolean).join(" / ");
  return { address: addressOf(noun, ...key), name: key.at(-1) ?? "", noun, place: place || undefined };
}

/** The database of a table or a schema, and the schema of a table that has one. */
export function keyTrail(key: Key): Ref[] {
  const around = [key.slice(0, 1), key.slice(0, 2)];
  return around.filter((outer) => outer.length < key.length && outer.at(-1)).map(keyRef);
}

/** Names the things of one project. */
export class Refs {
  /** The entities that get a page of their own. The data model's files are part of their tables' pages. */
  readonly items: Summary[];
  readonly publicIds: string[] = [];
  private readonly sharing = new Map<Identity, Flag[]>();
  private readonly known = new Map<Identity, Ref>();

  constructor(private readonly project: Project) {
    const { outline } = project;
    this.items = outline.summaries.filter(
      (summary) => outline.get(summary.identity) === summary && typeof idOf(summary.identity) === "string",
    );
    for (const summary of outline.summaries) {
      if (isOneOf(summary.model.name, "Card", "Dashboard", "Document", "Action")) this.noteSharing(summary);
    }
  }

  /** Always the same object for the same thing. */
  of(identity: Identity): Ref {
    return ensure(this.known, identity, () => {
      const id = idOf(identity);
      if (typeof id !== "string") {
        const isMissing = id.length > 1 && !this.project.warehouse().table(id);
        return isMissing ? { ...keyRef(id), flags: ["missing"] } : keyRef(id);
      }
      const { name, noun, collection, archived, file } = toNode(this.project, identity);
      const flags = [...(this.sharing.get(identity) ?? [])];
      if (archived) flags.push("archived");
      if (file === undefined) flags.push("missing");
      const address = addressOf(modelOf(identity).toLowerCase(), id);
      return { address, name, noun, place: collection.at(-1), flags: flags.length > 0 ? flags : undefined };
    });
  }

  /** Each once, in the order of a list. */
  all(identities: Iterable<Identity>): Ref[] {
    return Array.from(new Set(identities), (identity) => this.of(identity)).sort(byKindAndName);
  }

  /** The collections around an entity, outermost first. */
  trail(summary: Summary): Ref[] {
    const { outline } = this.project;
    const chain = new Set<Summary>();
    for (let at = outline.get(collectionOf(summary)); at && !chain.has(at); at = outline.get(collectionOf(at))) {
      chain.add(at);
    }
    return Array.from(chain, ({ identity }) => this.of(identity)).reverse();
  }

  private noteSharing(summary: Summary): void {
    const { public_uuid, enable_embedding } = this.project.entity(summary).data;
    const flags = ensure(this.sharing, summary.identity, () => []);
    if (public_uuid) this.publicIds.push(`${public_uuid}`);
    if (public_uuid && !flags.includes("public")) flags.push("public");
    if (enable_embedding === true && !flags.includes("embedded")) flags.push("embedded");
  }
}
