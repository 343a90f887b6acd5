import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { find } from "../find.js";
import { useLoaded } from "../load.js";
import { LongList } from "../parts/long-list.js";
import { RefRow } from "../parts/refs.js";
import { Failure } from "../parts/section.js";
import { counted, Header } from "./header.js";

const HITS_AT_ONCE = 40;

export function Contents({ list }: { list: string }): JSX.Element {
  return <LongList store="lists" list={list} class="rows" row={(ref) => <RefRow key={ref.address} to={ref} />} />;
}

export function ListPage({ title, list }: { title: string; list: string }): JSX.Element {
  return (
    <>
      <Header of={{ name: title }} />
      <Contents list={list} />
    </>
  );
}

export function SearchPage({ query }: { query: string }): JSX.Element {
  const [limit, setLimit] = useState(HITS_AT_ONCE);
  const { value, error } = useLoaded(`${limit} ${query}`, () => find(query, limit));
  return (
    <>
      <Header of={{ name: `Search for “${query}”` }} facts={[value && counted(value.total, "result")]} />
      <Failure error={error} />
      <ul class="rows">
        {value?.hits.map((hit) => (
          <RefRow key={hit.address} to={hit}>
            {[hit.description?.slice(0, 120), hit.noun, hit.noun !== "column" && hit.place].filter(Boolean).join(" · ")}
          </RefRow>
        ))}
      </ul>
      {value && value.total > limit && (
        <button type="button" class="more" onClick={() => setLimit(limit + HITS_AT_ONCE)}>
          Show more
        </button>
      )}
    </>
  );
}
