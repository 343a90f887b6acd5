import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { readExport } from "../content.js";
import { fitsIn, heading, inTurn, MBTREE, NODE, peer, row, times } from "../measure.js";
import { generatedExport, repeated, writeFiles } from "../real-content.js";

function official(folder) {
  return { command: [NODE, peer("representations"), "validate-schema", "--folder", folder], exits: [0, 1] };
}

/** A real export may have findings. */
function mbtree(...args) {
  return { command: [NODE, MBTREE, ...args], exits: [0, 1] };
}

function speedRow(work, ours, other, least, megabytes) {
  const ratio = other.seconds / ours.seconds;
  const wording = megabytes ? `${least}x, ${megabytes} MB` : `${least}x`;
  row(work, ours, other, `${times(ratio)} as fast`, [wording, ratio >= least && fitsIn(megabytes, ours)]);
}

/** Commits the folder, and then renames one card. */
function changeOneFile(folder, files) {
  const settings = ["user.name=bench", "user.email=bench@example.com", "commit.gpgsign=false", "gc.auto=0"];
  const git = (...args) => execFileSync("git", [...settings.flatMap((one) => ["-c", one]), ...args], { cwd: folder });
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--no-verify", "--message", "Add the content");
  const [path, text] = files.find(([, text]) => /^dataset_query:/m.test(text));
  writeFiles(folder, [[path, text.replace(/^name: .*/m, "name: Renamed")]]);
}

export default function validate({ memory, rounds, tree }) {
  const files = tree ? readExport(tree) : generatedExport();
  const small = writeFiles(join(memory, "small"), files);
  const large = writeFiles(join(memory, "large"), repeated(files, 10_000));
  changeOneFile(large, files);

  heading(`Validating ${tree ? "real" : "generated"} content`, "Official, shapes only");
  speedRow(
    `\`validate\`, ${files.length} files`,
    ...inTurn(rounds + 10, mbtree("validate", small), official(small)),
    1.5,
  );
  const [other, shapes, everything, change] = inTurn(
    rounds,
    official(large),
    mbtree("validate-schema", "--folder", large),
    mbtree("validate", large),
    mbtree("check", "--content", large),
  );
  speedRow("`validate-schema`, 10,000 cards and dashboards", shapes, other, 2);
  speedRow("`validate`, the same", everything, other, 1, 256);

  heading("Checking a change in those 10,000", "One `validate`");
  const ratio = change.seconds / everything.seconds;
  row("`check`, one file changed", change, everything, `${times(ratio)} the time`, ["1.4x", ratio <= 1.4]);
}
