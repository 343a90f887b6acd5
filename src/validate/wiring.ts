import { detach, mapsIn } from "../base/data.js";
import { didYouMean } from "../base/suggest.js";
import type { Entity } from "../content/entity.js";
import { describe, type Summary } from "../content/outline.js";
import { type Wire, wiresOf } from "../content/wiring.js";
import type { NativeQuery } from "../query/mbql/read.js";
import type { Findings } from "./findings.js";

/** Undefined for what has no inputs by nature, such as a card that is not native. */
function inputsOf({ model, data }: Entity, [query]: NativeQuery[]): string[] | undefined {
  if (model.name === "Dashboard") return mapsIn(data.parameters).map(({ id }) => `${id}`);
  return query && [...query.tags].flatMap(([key, { name }]) => [key, `${name ?? key}`]);
}

/** Checks that what a filter or a click feeds in another file is there. */
export class WiringChecker {
  private readonly offers = new Map<string, { owner: Summary; inputs: string[] }>();
  private readonly wires = new Map<Summary, Wire[]>();

  add(entity: Entity, summary: Summary, native: NativeQuery[]): void {
    const inputs = inputsOf(entity, native);
    const wires = wiresOf(entity);
    if (inputs) this.offers.set(summary.identity, { owner: summary, inputs: inputs.map(detach) });
    if (wires.length > 0) this.wires.set(summary, structuredClone(wires));
  }

  check(findings: Findings): void {
    for (const [summary, wires] of this.wires) {
      const seen = new Set<string>();
      for (const { target, input, path } of wires) {
        const { owner, inputs } = this.offers.get(target) ?? {};
        if (!owner || !inputs || inputs.includes(input) || seen.has(target + input)) continue;
        seen.add(target + input);
        const noun = owner.model.name === "Card" ? "variable" : "parameter";
        const message = `A tile is wired to the ${noun} ${input}, which the ${describe(owner)} does not have.${didYouMean(input, inputs) || " Remove the mapping."}`;
        findings.add(summary, { rule: "missing-parameter", path, message });
      }
    }
  }
}
