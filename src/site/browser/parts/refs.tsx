import type { ComponentChildren, JSX } from "preact";
import type { Flag, Ref } from "../../data.js";
import { useRememberedCount } from "../remembered.js";
import { hrefOf } from "../route.js";
import { Icon } from "./icon.js";

const FLAG_TITLES: Record<Flag, string> = {
  public: "Anyone with its link can see it",
  embedded: "It can be embedded in another site",
  archived: "It is archived or inactive",
  sensitive: "Metabase keeps it out of queries",
  missing: "Something refers to it, but it is not in the source",
};

export function Flags({ flags = [] }: { flags?: Flag[] }): JSX.Element {
  return (
    <>
      {flags.map((flag) => (
        <span key={flag} class="badge" data-tone={flag} title={FLAG_TITLES[flag]}>
          {flag}
        </span>
      ))}
    </>
  );
}

/** Undefined for what has no page. */
export function hrefTo({ address, flags }: Ref): string | undefined {
  return flags?.includes("missing") ? undefined : hrefOf(address);
}

/** A column goes by its table's or its card's name too. */
export function RefLink({ to }: { to: Ref }): JSX.Element {
  return (
    <a href={hrefTo(to)} class="ref">
      <Icon name={to.noun} />
      <span>
        {to.noun === "column" && <span class="muted">{to.place}.</span>}
        {to.name}
      </span>
    </a>
  );
}

export function RefRow({ to, children }: { to: Ref; children?: ComponentChildren }): JSX.Element {
  return (
    <li>
      <RefLink to={to} />
      <Flags flags={to.flags} />
      <small>{children ?? [to.noun, to.noun !== "column" && to.place].filter(Boolean).join(" · ")}</small>
    </li>
  );
}

/** The first of some items, and a button for more while there are more. */
export function useFirst<Item>(items: Item[], first: number): [Item[], JSX.Element | false] {
  const [shown, show] = useRememberedCount(`${first} of ${items.length}`, first);
  const more = shown < items.length && (
    <button type="button" class="more" onClick={() => show(shown * 2 + 100)}>
      Show more ({(items.length - shown).toLocaleString("en")})
    </button>
  );
  return [items.slice(0, shown), more];
}

export function RefList({ refs }: { refs: Ref[] }): JSX.Element {
  const [shown, more] = useFirst(refs, 10);
  return (
    <>
      <ul class="rows">
        {shown.map((ref) => (
          <RefRow key={ref.address} to={ref} />
        ))}
      </ul>
      {more}
    </>
  );
}
