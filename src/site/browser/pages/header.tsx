import type { ComponentChildren, JSX } from "preact";
import type { Ref } from "../../data.js";
import { Icon } from "../parts/icon.js";
import { Flags } from "../parts/refs.js";
import { hrefOf } from "../route.js";

interface Props {
  of: Pick<Ref, "name" | "flags"> & { noun?: string };
  trail?: Pick<Ref, "name" | "address">[];
  /** Short facts, for the line under the name. */
  facts?: (string | false | undefined)[];
  children?: ComponentChildren;
}

export function Header({ of, trail = [], facts = [], children }: Props): JSX.Element {
  const line = [of.noun, ...facts].filter(Boolean).join(" · ");
  return (
    <header class="page-header">
      {trail.length > 0 && (
        <nav class="trail" aria-label="Where this is">
          {trail.map(({ address, name }) => (
            <a key={address} href={hrefOf(address)}>
              {name}
            </a>
          ))}
        </nav>
      )}
      <h1>{of.name}</h1>
      {line && (
        <p class="facts">
          {of.noun && <Icon name={of.noun} />}
          <span>{line}</span>
          <Flags flags={of.flags} />
        </p>
      )}
      {children}
    </header>
  );
}

export function plural(noun: string, count = 2): string {
  return count === 1 ? noun : `${noun.replace(/(?<=[^aeiou])y$/, "ie").replace(/s$/, "")}s`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${plural(noun, count)}`;
}
