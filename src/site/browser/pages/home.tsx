import type { JSX } from "preact";
import type { Site } from "../../data.js";
import { Icon } from "../parts/icon.js";
import { RefList, RefRow } from "../parts/refs.js";
import { Section } from "../parts/section.js";
import { hrefOf } from "../route.js";
import { counted, Header, plural } from "./header.js";
import { HealthCounts } from "./health.js";
import { Contents } from "./lists.js";

const MAIN_KINDS = ["database", "table", "column", "collection", "dashboard", "model", "metric", "question"];

export function HomePage({ site }: { site: Site }): JSX.Element {
  const { counts, dashboards, mostUsed } = site;
  const allDashboards = counts.find(({ noun }) => noun === "dashboard");
  return (
    <>
      <Header of={{ name: site.title }} facts={["the warehouse, and what is built on it"]} />
      <div class="stats">
        {counts
          .filter(({ noun }) => MAIN_KINDS.includes(noun))
          .map(({ noun, count, address = "databases" }) => (
            <a key={noun} href={hrefOf(address)}>
              <strong>{count.toLocaleString("en")}</strong>
              <Icon name={noun} /> {plural(noun, count)}
            </a>
          ))}
      </div>
      <p class="others">
        {counts
          .filter(({ noun }) => !MAIN_KINDS.includes(noun))
          .map(({ noun, count, address = "" }) => (
            <a key={noun} href={hrefOf(address)}>
              {counted(count, noun)}
            </a>
          ))}
      </p>
      <div class="pair">
        {allDashboards && (
          <Section title="Dashboards" count={allDashboards.count}>
            <RefList refs={dashboards} />
            {allDashboards.count > dashboards.length && (
              <a class="more" href={hrefOf(`${allDashboards.address}`)}>
                All dashboards
              </a>
            )}
          </Section>
        )}
        {mostUsed.length > 0 && (
          <Section title="Most used data">
            <ul class="rows">
              {mostUsed.map((ref) => (
                <RefRow key={ref.address} to={ref}>
                  {ref.place && `${ref.place} · `}
                  {counted(ref.uses, "use")}
                </RefRow>
              ))}
            </ul>
          </Section>
        )}
      </div>
      {site.hasContent && (
        <Section title="Health">
          <HealthCounts site={site} />
        </Section>
      )}
      {site.shared > 0 && (
        <Section
          title="Public and embedded"
          count={site.shared}
          hint="People without a Metabase account can see these."
        >
          <Contents list="shared" />
        </Section>
      )}
      {site.roots.databases > 0 && (
        <Section title="Databases" count={site.roots.databases}>
          <Contents list="databases" />
        </Section>
      )}
    </>
  );
}
