import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { find } from "../find.js";
import { useLoaded } from "../load.js";
import { hrefOf } from "../route.js";
import { Icon } from "./icon.js";
import { Flags } from "./refs.js";
import { Failure } from "./section.js";

const SHOWN = 8;

export function SearchBox(): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [query, setQuery] = useState("");
  const [active, setActive] = useState(0);
  const [isFocused, setFocused] = useState(false);
  const { value, error, isLoading } = useLoaded(query, () => find(query, SHOWN));
  const { hits = [], total = 0 } = value ?? {};
  const isOpen = isFocused && query.trim() !== "";
  const allAddress = `search?${new URLSearchParams({ q: query })}`;
  const addresses = [...hits.map(({ address }) => address), ...(total > SHOWN ? [allAddress] : [])];

  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    };
    addEventListener("keydown", focusOnSlash);
    return () => removeEventListener("keydown", focusOnSlash);
  }, []);

  const go = (address: string): void => {
    location.hash = hrefOf(address);
    setQuery("");
    input.current?.blur();
  };
  const onKeyDown = async (event: KeyboardEvent): Promise<void> => {
    const step = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
    if (event.key === "Escape") input.current?.blur();
    if (step !== 0 && addresses.length > 0) {
      event.preventDefault();
      setActive((active + step + addresses.length) % addresses.length);
    }
    if (event.key === "Enter" && isOpen && !event.isComposing) {
      // A quick typist is ahead of the list, which still shows the hits of fewer letters.
      go((isLoading ? (await find(query, 1)).hits[0]?.address : addresses[active]) ?? allAddress);
    }
  };
  const option = (index: number, content: JSX.Element): JSX.Element => (
    <a
      key={addresses[index]}
      id={`hit-${index}`}
      role="option"
      tabIndex={-1}
      aria-selected={index === active}
      href={hrefOf(`${addresses[index]}`)}
      // The box must keep the focus, or the list would close before the click.
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => go(`${addresses[index]}`)}
    >
      {content}
    </a>
  );
  return (
    <search class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="text"
        role="combobox"
        aria-label="Search"
        aria-expanded={isOpen}
        aria-controls="hits"
        aria-activedescendant={isOpen ? `hit-${active}` : undefined}
        placeholder="Search tables, columns, questions and dashboards"
        autocomplete="off"
        spellcheck={false}
        value={query}
        onInput={({ currentTarget }) => {
          setQuery(currentTarget.value);
          setActive(0);
        }}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
        onKeyDown={onKeyDown}
      />
      <kbd>/</kbd>
      <div id="hits" class="hits" role="listbox" hidden={!isOpen}>
        {hits.map((hit, index) =>
          option(
            index,
            <>
              <Icon name={hit.noun} />
              <span>{hit.name}</span>
              <Flags flags={hit.flags} />
              <small>{[hit.noun, hit.place].filter(Boolean).join(" · ")}</small>
            </>,
          ),
        )}
        {total > SHOWN && option(SHOWN, <span class="link">All {total.toLocaleString("en")} results</span>)}
        {total === 0 && !error && <p class="empty">{isLoading ? "Searching…" : "Nothing has all these words."}</p>}
        <Failure error={error} />
      </div>
    </search>
  );
}
