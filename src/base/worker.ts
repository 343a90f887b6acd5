import { parentPort } from "node:worker_threads";
import { asUserError } from "./errors.js";
import type { Reply, Request } from "./threads.js";

async function answer({ module, name, input }: Request): Promise<void> {
  try {
    const output: unknown = (await import(module))[name](input);
    parentPort?.postMessage({ output } satisfies Reply);
  } catch (error) {
    const message = asUserError(error)?.message;
    parentPort?.postMessage({ error: message ?? String((error as Error).stack), expected: !!message } satisfies Reply);
  }
}

// Replies must leave in the order of the requests.
let previous = Promise.resolve();
parentPort?.on("message", (request: Request) => {
  previous = previous.then(() => answer(request));
});
