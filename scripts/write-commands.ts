// npm run docs: fills in the generated parts of docs/commands.md and docs/commands/*.md.
//
// - The table after `<!-- flags: diff -->` is made from that command's definition.
// - The `$` lines of each `console` block are run in a new git repository that holds a copy of examples/v1, and their
//   output replaces the old. A line may fail only if the next is `$ echo $?`.
// - `<!-- given: dropped-column -->` before a block first applies that entry of SITUATIONS.
//
// It runs on Bun, because the stand-in for Metabase does. The commands themselves run on Node.
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import type { Argument, Command, Option } from "commander";
import { COMMANDS } from "../src/cli/commands";
import { FILES, wholeDataModel } from "../test/example";
import { CLI, EXAMPLE, ROOT, replaceIn, writeFiles } from "../test/helpers";
import { API_KEY, archiveOf, StandIn } from "../test/stand-in";

const FLAG_TABLE = /^(<!-- flags: (\S+) -->\n)(?:\n?(?:\|.*\n)+)?/gm;
const EXAMPLE_BLOCK = /(?<=^(?:<!-- given: (\S+) -->\n+)?```console\n)[\s\S]*?(?=^```)/gm;
const SHOW_EXIT_CODE = "echo $?";

const SITUATIONS: Record<string, (folder: string, server: StandIn) => void> = {
  "no-trees"(folder) {
    for (const tree of ["content", "databases"]) rmSync(join(folder, tree), { recursive: true });
  },
  "dropped-column"(folder) {
    const file = join(folder, "databases/Lantern Shop/schemas/public/tables/products.yaml");
    writeFileSync(file, readFileSync(file, "utf8").replace(/^ {2}- name: category\n(?: {4}.*\n)*/m, ""));
    rmSync(file.replace(".yaml", "/category.yaml"));
  },
  "edited-question"(folder) {
    replaceIn(join(folder, "content", FILES.large), "- 100", "- 250");
    replaceIn(join(folder, "content", FILES.large), "name: Large orders", "name: Very large orders");
  },
  "needless-quotes"(folder) {
    replaceIn(join(folder, "content", FILES.large), "name: Large orders", 'name: "Large orders"');
  },
  "two-edits"(folder) {
    const base = readFileSync(join(folder, "content", FILES.large), "utf8");
    writeFiles(folder, {
      "base.yaml": base,
      "ours.yaml": base.replace("name: Large orders", "name: Big orders"),
      "theirs.yaml": base.replace("display: table", "display: bar"),
    });
  },
  "downloaded-export"(folder, server) {
    const edited = server.files[FILES.large].replace("- 100", "- 250");
    writeFileSync(join(folder, "export.tgz"), archiveOf({ ...server.files, [FILES.large]: edited }));
  },
  "synced-server"(_folder, server) {
    Object.assign(server.files, wholeDataModel());
    delete server.files[FILES.document];
  },
};

function row(term: string, { description, argChoices, defaultValue }: Argument | Option): string {
  const sentences = [
    description.replace(/^./, (first) => first.toUpperCase()),
    argChoices && `Choices: ${argChoices.map((choice) => `\`${choice}\``).join(", ")}`,
    defaultValue !== undefined && `Default: \`${defaultValue}\``,
  ];
  return `| \`${term}\` | ${sentences.filter(Boolean).join(". ")} |\n`;
}

async function flagTable(name: string): Promise<string> {
  const { registeredArguments, options }: Command = (await import(`../src/cli/commands/${name}`)).default;
  const argumentRows = registeredArguments.map((argument) => {
    const term = argument.name() + (argument.variadic ? "..." : "");
    return row(argument.required ? `<${term}>` : `[${term}]`, argument);
  });
  const optionRows = options.map((option) => row(option.flags, option));
  return ["| Argument or flag | Meaning |\n| --- | --- |\n", ...argumentRows, ...optionRows].join("");
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "mbtree-docs-")));

/** Nothing of the user's environment gets in, and the commit's date is fixed, so that every run prints the same. */
async function shell(line: string, cwd: string, server: StandIn): Promise<{ output: string; status: number }> {
  const date = "2026-06-01T09:00:00Z";
  const env = {
    PATH: scratch + delimiter + process.env.PATH,
    HOME: scratch,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_AUTHOR_DATE: date,
    GIT_COMMITTER_DATE: date,
    MB_URL: server.url,
    MB_API_KEY: API_KEY,
  };
  const child = spawn("sh", ["-c", `exec 2>&1; ${line}`], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
  return { output: output.replaceAll(cwd, "/shop").replaceAll(server.url, "https://metabase.example.com"), status };
}

async function runExample(block: string, situation: string | undefined): Promise<string> {
  const steps = block.split(/^\$ /m).slice(1);
  const lines = steps.map((step) => step.slice(0, step.indexOf("\n")));
  const folder = mkdtempSync(join(scratch, "example-"));
  cpSync(EXAMPLE, folder, { recursive: true });
  const server = await new StandIn().start();
  try {
    const commit = "git -c user.name=t -c user.email=t@example.com commit -m t";
    await shell(`git init -b main && git add . && ${commit}`, folder, server);
    if (situation) SITUATIONS[situation](folder, server);
    let transcript = "";
    let last = { output: "", status: 0 };
    for (const [index, line] of lines.entries()) {
      last = line === SHOW_EXIT_CODE ? { output: `${last.status}\n`, status: 0 } : await shell(line, folder, server);
      if (last.status !== 0 && lines[index + 1] !== SHOW_EXIT_CODE) throw new Error(`${line} failed:\n${last.output}`);
      const step = `${line}\n${last.output}`;
      // New ids are random, so the ones on the page stay for as long as they have the right length.
      const keepsOldIds = line.startsWith("mbtree generate-") && step.length === steps[index].length;
      transcript += `$ ${keepsOldIds ? steps[index] : step}`;
    }
    return transcript;
  } finally {
    server.stop();
  }
}

async function replaceEach(
  page: string,
  pattern: RegExp,
  replacement: (match: RegExpExecArray) => Promise<string>,
): Promise<string> {
  const results: string[] = [];
  for (const match of page.matchAll(pattern)) results.push(await replacement(match));
  return page.replace(pattern, () => results.shift() ?? "");
}

async function fillIn(file: string): Promise<string> {
  const old = readFileSync(file, "utf8");
  const withTables = await replaceEach(old, FLAG_TABLE, async ([, mark, name]) => `${mark}\n${await flagTable(name)}`);
  const page = await replaceEach(withTables, EXAMPLE_BLOCK, ([block, situation]) => runExample(block, situation));
  writeFileSync(file, page);
  return page;
}

try {
  writeFiles(scratch, { mbtree: `#!/bin/sh\nexec node "${CLI}" "$@"\n` });
  chmodSync(join(scratch, "mbtree"), 0o755);
  const pages = ["commands.md", ...readdirSync(join(ROOT, "docs/commands")).map((name) => `commands/${name}`)];
  const manual = (await Promise.all(pages.map((page) => fillIn(join(ROOT, "docs", page))))).join("");
  const missing = Object.values(COMMANDS)
    .flatMap(Object.keys)
    .filter((name) => !manual.includes(`<!-- flags: ${name} -->`) || !manual.includes(`mbtree ${name} `));
  if (missing.length > 0) throw new Error(`These commands lack a table of flags or an example: ${missing.join(", ")}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
