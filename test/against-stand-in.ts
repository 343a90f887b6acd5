import { expect } from "bun:test";
import { startMbtree } from "./helpers";
import { inProcess } from "./in-process";
import { API_KEY } from "./stand-in";

export const LOGIN = [200, "<!DOCTYPE html><title>Sign in</title>"];

/** The environment is built from nothing, so that no real Metabase or proxy can come into it. */
function against(runner) {
  return async (server, args, env = {}) => {
    const { PATH, SystemRoot, TEMP } = process.env;
    const result = await runner(args, {
      env: { PATH, SystemRoot, TEMP, MB_URL: server.url, MB_API_KEY: API_KEY, ...env },
    });
    expect(result.stdout + result.stderr).not.toMatch(/c2VjcmV0|hunter2/);
    return result;
  };
}

export const runAgainst = against(inProcess);
export const runOnNodeAgainst = against((args, options) => startMbtree(args, options).done);
