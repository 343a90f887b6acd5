import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { ruleAddress } from "../address.js";
import type { Page, Site } from "../data.js";
import { lookUp, useLoaded } from "./load.js";
import { ColumnPage } from "./pages/columns.js";
import { Header, plural } from "./pages/header.js";
import { HealthPage, RulePage } from "./pages/health.js";
import { HomePage } from "./pages/home.js";
import { ItemPage } from "./pages/item.js";
import { ListPage, SearchPage } from "./pages/lists.js";
import { Icon } from "./parts/icon.js";
import { SearchBox } from "./parts/search-box.js";
import { Failure } from "./parts/section.js";
import { Sidebar } from "./parts/sidebar.js";
import { type Route, useRoute } from "./route.js";
import { useScrollMemory } from "./scroll.js";
import { switchTheme } from "./theme.js";

/** The pages that `site` has all the data for, or that load their own. */
function fixedPage(site: Site, { path, params }: Route): JSX.Element | undefined {
  const kind = site.counts.find(({ address }) => address === path);
  const rule = site.rules.find(({ id }) => ruleAddress(id) === path);
  if (path === "") return <HomePage site={site} />;
  if (path === "health") return <HealthPage site={site} />;
  if (path === "search") return <SearchPage query={params.get("q") ?? ""} />;
  if (kind) return <ListPage title={`All ${plural(kind.noun)}`} list={path} />;
  return rule && <RulePage site={site} rule={rule} />;
}

function storedPage({ unanalysed }: Site, { params }: Route, page: Page | undefined): JSX.Element {
  const column = page?.columns?.find(({ name }) => name === params.get("column"));
  if (page && column) return <ColumnPage page={page} column={column} unanalysed={unanalysed} />;
  if (page && !params.has("column")) return <ItemPage page={page} params={params} unanalysed={unanalysed} />;
  return (
    <Header of={{ name: "Not in this site" }} trail={page ? [...page.trail, page.ref] : []}>
      <p>It may have been renamed or removed, or the source may only refer to it. Try the search.</p>
    </Header>
  );
}

export function App({ site }: { site: Site }): JSX.Element {
  const wanted = useRoute();
  const main = useRef<HTMLElement>(null);
  const [isMenuOpen, setMenuOpen] = useState(false);
  // The earlier page stays until the next one has loaded.
  const { value, error, isLoading } = useLoaded(wanted.address, async () => ({
    route: wanted,
    page: fixedPage(site, wanted) ? undefined : (await lookUp("pages", wanted.path))[0],
  }));
  const route = isLoading ? value?.route : wanted;
  const page = value?.page;

  const isFirst = useRef(true);
  useEffect(() => {
    if (!route) return;
    const heading = main.current?.querySelector("h1")?.textContent;
    document.title = [...new Set([heading, site.title])].filter(Boolean).join(" · ");
    setMenuOpen(false);
    if (!isFirst.current) main.current?.focus({ preventScroll: true });
    isFirst.current = false;
  }, [route?.address, route?.params.get("q")]);
  useScrollMemory(route?.address);

  return (
    <div class="site" data-menu={isMenuOpen}>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="top">
        <button
          type="button"
          class="tool menu"
          aria-label="Contents"
          aria-controls="sidebar"
          aria-expanded={isMenuOpen}
          onClick={() => setMenuOpen(!isMenuOpen)}
        >
          <Icon name="menu" />
        </button>
        <a class="brand" href="#/">
          {site.title}
        </a>
        <SearchBox />
        <button
          type="button"
          class="tool"
          aria-label="Switch between light and dark"
          title="Switch between light and dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
      </header>
      <Sidebar site={site} current={route?.path ?? ""} trail={page?.trail.map(({ address }) => address) ?? []} />
      <main ref={main} tabIndex={-1}>
        <Failure error={error} />
        {route && !error && (
          <article key={route.address}>{fixedPage(site, route) ?? storedPage(site, route, page)}</article>
        )}
      </main>
    </div>
  );
}
