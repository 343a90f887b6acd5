import type { JSX } from "preact";
import { addressOf } from "../../address.js";
import type { Site, SiteRule } from "../../data.js";
import { FindingRow } from "../parts/finding.js";
import { LongList } from "../parts/long-list.js";
import { Markdown } from "../parts/markdown.js";
import { Section } from "../parts/section.js";
import { ruleHref } from "../route.js";
import { Header } from "./header.js";

const CATEGORIES = [
  { category: "refused", title: "Refused", meaning: "An import stops at these, or skips them." },
  { category: "broken", title: "Broken", meaning: "These fail, stay empty or show wrong numbers." },
  {
    category: "exposed",
    title: "Exposed",
    meaning: "These reveal a secret or a tenant's rows. Public links are under Advice.",
  },
  { category: "advice", title: "Advice", meaning: "These work, and are worth a look." },
];

const NO_VIEW_COUNTS =
  "An export has no view counts. A question counts as unused when nothing in the export refers to it, although people may still open it.";

function countIn({ health }: Site, category: string): number {
  return health.filter((group) => group.category === category).reduce((sum, { count }) => sum + count, 0);
}

export function HealthCounts({ site }: { site: Site }): JSX.Element {
  return (
    <div class="stats">
      {CATEGORIES.map(({ category, meaning }) => (
        <a
          key={category}
          href="#/health"
          title={meaning}
          data-tone={countIn(site, category) > 0 ? category : undefined}
        >
          <strong>{countIn(site, category).toLocaleString("en")}</strong> {category}
        </a>
      ))}
    </div>
  );
}

export function HealthPage({ site }: { site: Site }): JSX.Element {
  return (
    <>
      <Header of={{ name: "Health" }} facts={["what mbtree's rules found, by category"]} />
      {site.hasContent && <HealthCounts site={site} />}
      {CATEGORIES.filter(({ category }) => countIn(site, category) > 0).map(({ category, title, meaning }) => (
        <Section key={category} title={title} count={countIn(site, category)} hint={meaning}>
          <ul class="rows">
            {site.health
              .filter((group) => group.category === category)
              .map(({ rule, count }) => (
                <li key={rule}>
                  <a class="ref" href={ruleHref(rule)}>
                    {site.rules.find(({ id }) => id === rule)?.summary.replaceAll("`", "")}
                  </a>
                  <small>{rule}</small>
                  <span class="count" data-tone={category}>
                    {count.toLocaleString("en")}
                  </span>
                </li>
              ))}
          </ul>
        </Section>
      ))}
      <Section title="What this cannot tell">
        {[...(site.hasContent ? [NO_VIEW_COUNTS] : []), ...site.notes].map((note) => (
          <p key={note} class="notice">
            {note}
          </p>
        ))}
      </Section>
    </>
  );
}

export function RulePage({ site, rule }: { site: Site; rule: SiteRule }): JSX.Element {
  const [, whatGoesWrong, rest] = /^## .*?\n(.*?)(\n## .*)/s.exec(rule.page) ?? [];
  return (
    <>
      <Header
        of={{ name: rule.summary.replaceAll("`", "") }}
        trail={[{ name: "Health", address: "health" }]}
        facts={[`rule ${rule.id}`]}
      >
        <Markdown text={whatGoesWrong} />
        <details>
          <summary>An example, and the fix</summary>
          <Markdown text={rest} />
        </details>
      </Header>
      {CATEGORIES.flatMap(({ category, title, meaning }) =>
        site.health
          .filter((group) => group.rule === rule.id && group.category === category)
          .map(({ count }) => (
            <Section key={category} title={title} count={count} hint={meaning}>
              <LongList
                store="findings"
                list={addressOf(category, rule.id)}
                class="rows"
                row={(finding) => <FindingRow finding={finding} withItem />}
              />
            </Section>
          )),
      )}
    </>
  );
}
