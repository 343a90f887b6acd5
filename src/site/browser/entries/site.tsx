import { render } from "preact";
import { App } from "../app.js";
import { loadSite } from "../load.js";
import { Failure } from "../parts/section.js";
import { restoreTheme } from "../theme.js";

restoreTheme();
loadSite().then(
  (site) => render(<App site={site} />, document.body),
  (error: Error) => render(<Failure error={error.message} />, document.body),
);
