import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { compileSchemas } from "./compile-schemas.js";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
compileSchemas();
