import { asMap, detach, ensure, mapsIn } from "../base/data.js";
import { type Entity, listKey, toEntity } from "../content/entity.js";
import { isEntityId } from "../content/ids.js";
import type { Source } from "../files/source.js";
import { tryYaml } from "../yaml/read.js";

const OWN_ID = /^ {0,2}["']?entity_id["']?: *["']?([\w-]{21})/gm;
const MAX_REMEMBERED = 200;

/** One side of a content diff. It finds an entity by its id without parsing any other file. */
export class Side {
  private readonly paths = new Map<string, string[]>();
  private readonly parsed = new Map<string, Entity | undefined>();

  constructor(readonly source: Source) {}

  /** To be called with each file as it is read. */
  notice(path: string, bytes: Buffer): void {
    for (const [, id = ""] of bytes.toString("latin1").matchAll(OWN_ID)) {
      this.paths.set(detach(id), [...(this.paths.get(id) ?? []), path]);
    }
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

  /** The names of a collection and those around it, outermost first. */
  collectionPath(id: unknown): string[] {
    const names = new Map<unknown, string>();
    for (let at = this.find(id); at && !names.has(at.id); at = this.find(at.data.parent_id)) names.set(at.id, at.name);
    return [...names.values()].reverse();
  }
}

/** The names of an entity's own tabs and parameters, by id. */
export function innerNames(entity: Entity | undefined): [string, string][] {
  const data = asMap(entity?.data);
  return [...mapsIn(data[listKey(data, "tabs")]), ...mapsIn(data.parameters)].map((item) => [
    `${item.entity_id ?? item.id}`,
    `${item.name ?? item.id}`,
  ]);
}
