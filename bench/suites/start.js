import { heading, inTurn, MBTREE, NODE, row } from "../measure.js";

export default function start({ rounds }) {
  heading("Starting", "Empty Node process");
  const [ours, empty] = inTurn(rounds + 30, { command: [NODE, MBTREE, "--help"] }, { command: [NODE, "-e", ""] });
  const extra = Math.round((ours.seconds - empty.seconds) * 1000);
  row("`--help`", ours, empty, `${extra} ms more`, ["60 ms", extra <= 60]);
}
