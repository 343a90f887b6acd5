import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Ref, Site } from "../../data.js";
import { hrefOf } from "../route.js";
import { Icon } from "./icon.js";
import { LongList } from "./long-list.js";

const CONTAINERS = ["database", "schema", "collection"];

interface Place {
  /** The address of the open page, and of all that it is inside of. */
  current: string;
  trail: string[];
}

function Branch({ to, ...place }: { to: Ref } & Place): JSX.Element {
  const isOnTrail = place.trail.includes(to.address) || place.current === to.address;
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    if (isOnTrail) setOpen(true);
  }, [isOnTrail]);
  const isContainer = CONTAINERS.includes(to.noun);
  return (
    <li>
      <div class="branch" data-archived={to.flags?.includes("archived")}>
        {isContainer && (
          <button
            type="button"
            aria-expanded={isOpen}
            aria-label={`Contents of ${to.name}`}
            onClick={() => setOpen(!isOpen)}
          >
            <Icon name="chevron" />
          </button>
        )}
        <a href={hrefOf(to.address)} aria-current={place.current === to.address} title={to.name}>
          <Icon name={to.noun} />
          <span>{to.name}</span>
        </a>
      </div>
      {isContainer && isOpen && <Tree list={to.address} {...place} />}
    </li>
  );
}

function Tree({ list, ...place }: { list: string } & Place): JSX.Element {
  return <LongList store="lists" list={list} row={(ref) => <Branch key={ref.address} to={ref} {...place} />} />;
}

export function Sidebar({ site, ...place }: { site: Site } & Place): JSX.Element {
  const findings = site.health.reduce((sum, { count }) => sum + count, 0);
  return (
    <nav id="sidebar" class="sidebar" aria-label="Contents">
      <a href="#/" aria-current={place.current === ""}>
        <Icon name="home" /> Overview
      </a>
      <a href="#/health" aria-current={place.current === "health"}>
        <Icon name="health" /> Health {findings > 0 && <span class="count">{findings.toLocaleString("en")}</span>}
      </a>
      {site.roots.databases > 0 && (
        <>
          <h2>Databases</h2>
          <Tree list="databases" {...place} />
        </>
      )}
      {site.roots.collections > 0 && (
        <>
          <h2>Collections</h2>
          <Tree list="collections" {...place} />
        </>
      )}
    </nav>
  );
}
