import { detach } from "../base/data.js";
import type { SharedProblem } from "./rule.js";

/** What a message says of places, of other entities' names and of remedies, all of which change while the fault stays. */
const INCIDENTAL =
  /\S+\.ya?ml\b|\[\d+\]|\b(?:question|model|metric|dashboard|collection|snippet|transform|filter|tile) "[^"]*"|(?<=\.) [A-Z].*$/g;

function keyOf(rule: string, { subject, cause, message }: SharedProblem): string {
  return detach(`${rule}\0${subject.identity ?? subject.path}\0${cause ?? message.replace(INCIDENTAL, "")}`);
}

/** The problems of an earlier state of a tree, by entity and cause. */
export class Baseline {
  private readonly counts = new Map<string, number>();

  isOn(): boolean {
    return true;
  }

  add(rule: string, problems: SharedProblem[]): void {
    for (const problem of problems) {
      const key = keyOf(rule, problem);
      this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    }
  }

  /** Whether this problem was there. Each old one excuses only one, so a second of its kind is new. */
  take(rule: string, problem: SharedProblem): boolean {
    const key = keyOf(rule, problem);
    const left = this.counts.get(key) ?? 0;
    if (left > 0) this.counts.set(key, left - 1);
    return left > 0;
  }
}
