import type { Operation } from "./journal.js";
import { ScratchList } from "./scratch.js";

/** Operations, kept in a temporary file once there are many. As objects, half a million would take 150 MB. */
export class OperationList implements Iterable<Operation> {
  length = 0;
  private readonly groups = new ScratchList();

  add(operations: Operation[]): void {
    this.groups.add(JSON.stringify(operations));
    this.length += operations.length;
  }

  *[Symbol.iterator](): Generator<Operation> {
    for (let group = 0; group < this.groups.length; group++) yield* JSON.parse(this.groups.get(group).toString());
  }

  close(): void {
    this.groups.close();
  }
}
