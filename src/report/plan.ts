import { count } from "../base/text.js";
import type { Change } from "../diff/changes.js";
import type { ImportPlan } from "../server/plan.js";
import { changeLines } from "./diff-text.js";
import type { Colors } from "./style.js";

export function planAsText({ create, overwrite, leftBehind }: ImportPlan, missing: number, colors: Colors): string {
  const section = (title: string, changes: Change[], sign: string): string[] =>
    changes.length === 0
      ? []
      : [colors.bold(title), ...changes.flatMap((change) => changeLines(change, colors, sign)), ""];
  const lacking = missing > 0 ? `, ${count(missing, "dependency", "dependencies")} missing there` : "";
  return [
    ...section("Would be created", create, "+"),
    ...section("Would be overwritten", overwrite, "~"),
    ...section(
      "Would be left behind on the target",
      leftBehind.map((change) => ({ ...change, attention: [] })),
      "=",
    ),
    `Dry run: ${create.length} to create, ${overwrite.length} to overwrite, ${leftBehind.length} left behind${lacking}`,
  ].join("\n");
}
