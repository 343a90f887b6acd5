import type { JSX } from "preact";
import { PART_SIZE, partKey } from "../../address.js";
import type { Stores } from "../../data.js";
import { lookUp, useLoaded } from "../load.js";
import { useRememberedCount } from "../remembered.js";
import { Failure } from "./section.js";

interface Props<Name extends "lists" | "findings"> {
  store: Name;
  list: string;
  class?: string;
  row: (item: Stores[Name][number]) => JSX.Element;
}

/** A list that is loaded part by part, as the reader asks for more. */
export function LongList<Name extends "lists" | "findings">({ store, list, row, ...rest }: Props<Name>): JSX.Element {
  const [parts, setParts] = useRememberedCount(list, 1);
  const { value: items, error } = useLoaded(partKey(list, parts), async () => {
    const loads = Array.from({ length: parts }, (_, part) => lookUp(store, partKey(list, part)));
    return (await Promise.all(loads)).flat(2) as Stores[Name][number][];
  });
  return (
    <>
      <Failure error={error} />
      {items?.length === 0 ? (
        <p class="empty">There is nothing here.</p>
      ) : (
        <ul class={rest.class}>{items?.map(row)}</ul>
      )}
      {items?.length === parts * PART_SIZE && (
        <button type="button" class="more" onClick={() => setParts(parts + 1)}>
          Show more
        </button>
      )}
    </>
  );
}
