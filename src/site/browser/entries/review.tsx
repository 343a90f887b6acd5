import { render } from "preact";
import { Review } from "../pages/review.js";

render(<Review page={JSON.parse(document.getElementById("data")?.textContent ?? "")} />, document.body);
