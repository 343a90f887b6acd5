import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { bundleBrowser } from "./bundle-browser.js";
import { bundleCommand } from "./bundle-command.js";
import { compileSchemas } from "./compile-schemas.js";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
compileSchemas();
await Promise.all([bundleCommand(), bundleBrowser()]);
// init writes these.
cpSync("examples/workflows", "dist/workflows", { recursive: true });
