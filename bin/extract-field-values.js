#!/usr/bin/env node
import { main } from "../dist/command/main.js";

await main(["extract-field-values", ...process.argv.slice(2)]);
