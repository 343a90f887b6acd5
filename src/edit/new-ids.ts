import { createHash } from "node:crypto";
import { isMap } from "../base/data.js";
import { type Entity, referencesOf } from "../content/entity.js";

const ID_LENGTH = 21;

/** The ids of a copy. Each follows from the original's and a seed, so the same seed gives the same copy. */
export class NewIds {
  private readonly ids = new Map<string, string>();

  constructor(private readonly seed: readonly unknown[]) {}

  /** Gives new ids to an entity and to its tiles, tabs and whatever else is inlined in it. */
  add(entity: Entity): void {
    for (const { id, role, path } of referencesOf(entity)) {
      if (role === "self" && typeof id === "string" && path.at(-1) === "entity_id") {
        this.ids.set(id, this.derive(path.length === 1 ? entity.id : id));
      }
    }
    this.ids.set(`${entity.id}`, this.derive(entity.id));
  }

  derive(id: unknown): string {
    return createHash("sha256")
      .update(JSON.stringify([id, ...this.seed]))
      .digest("base64url")
      .slice(0, ID_LENGTH);
  }

  of(entity: Entity): string {
    return this.ids.get(`${entity.id}`) as string;
  }

  /**
   * Replaces the ids wherever they stand. An entity id is too random to turn up by chance, so this also reaches
   * the places that hold no reference for the server: a URL in a text tile, a column's `ident`, an unknown key.
   */
  substitute<T>(value: T): T {
    if (typeof value === "string") {
      return (this.ids.get(value) ?? value.replace(/[\w-]{21,}/g, (run) => this.inRun(run))) as T;
    }
    if (Array.isArray(value)) return value.map((item) => this.substitute(item)) as T;
    return isMap(value)
      ? (Object.fromEntries(Object.entries(value).map((entry) => this.substitute(entry))) as T)
      : value;
  }

  private inRun(run: string): string {
    let result = run;
    for (let at = 0; at + ID_LENGTH <= run.length; at++) {
      const id = this.ids.get(run.slice(at, at + ID_LENGTH));
      if (id) result = result.slice(0, at) + id + result.slice(at + ID_LENGTH);
    }
    return result;
  }
}
