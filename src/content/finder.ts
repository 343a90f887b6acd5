import { detach, ensure, memoized } from "../base/data.js";
import type { Source } from "../files/source.js";
import { tryYaml } from "../yaml/read.js";
import { type Entity, toEntity } from "./entity.js";
import { isEntityId } from "./ids.js";

/** It starts with the word, which is far quicker to search for than the start of a line. */
const ENTITY_ID = /entity_id(?<=^ {0,2}["']?entity_id)["']?: *["']?([\w-]{21})/gm;
const MAX_REMEMBERED = 200;

/** Two trees that are compared often have the very same bytes. */
const idsIn = memoized((bytes: Buffer) =>
  Array.from(bytes.toString("latin1").matchAll(ENTITY_ID), ([, id = ""]) => detach(id)),
);

/** Finds an entity of a tree by its id, without parsing any other file. */
export class EntityFinder {
  private readonly paths = new Map<string, string[]>();
  private readonly parsed = new Map<string, Entity | undefined>();

  constructor(readonly source: Source) {}

  /** To be called with each file as it is read. */
  notice(path: string, bytes: Buffer): void {
    for (const id of idsIn(bytes)) this.paths.set(id, [...(this.paths.get(id) ?? []), path]);
  }

  find(id: unknown): Entity | undefined {
    if (!isEntityId(id)) return undefined;
    if (this.parsed.size > MAX_REMEMBERED) this.parsed.clear();
    const read = (path: string): Entity | undefined =>
      ensure(this.parsed, path, () => toEntity(path, tryYaml(this.source.read(path))));
    return this.paths
      .get(id)
      ?.map(read)
      .find((entity) => entity?.id === id);
  }

  /** The names of a collection's ancestors and of the collection itself, outermost first. */
  collectionPath(id: unknown): string[] {
    const names = new Map<unknown, string>();
    for (let at = this.find(id); at && !names.has(at.id); at = this.find(at.data.parent_id)) names.set(at.id, at.name);
    return [...names.values()].reverse();
  }
}
