#!/usr/bin/env node
import { main } from "../dist/command/main.js";

await main(["extract-table-metadata", ...process.argv.slice(2)]);
