import type { JSX } from "preact";
import type { PageFinding } from "../../data.js";
import { ruleHref } from "../route.js";
import { RefLink } from "./refs.js";

export function FindingRow({ finding, withItem }: { finding: PageFinding; withItem?: boolean }): JSX.Element {
  const { rule, category, message, file, line, item } = finding;
  return (
    <li class="finding">
      {withItem && item && <RefLink to={item} />}
      <p>{message}</p>
      <small>
        <span class="badge" data-tone={category}>
          {category}
        </span>
        <a href={ruleHref(rule)}>{rule}</a>
        <span title={file}>
          {file.split("/").at(-1)}:{line}
        </span>
      </small>
    </li>
  );
}
