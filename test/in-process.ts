import { spyOn } from "bun:test";
import { main } from "../src/cli/main";

const STREAMS = ["stdout", "stderr"] as const;
let isRunning = false;

function setEnvironment(env) {
  for (const name of Object.keys(process.env)) {
    delete process.env[name];
  }
  Object.assign(process.env, Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined)));
}

/** Collects what is written to a stream, which meanwhile is no terminal. */
function capture(stream) {
  const { isTTY } = stream;
  const listeners = stream.listeners("error");
  const write = spyOn(stream, "write").mockImplementation(() => true);
  stream.isTTY = false;
  return () => {
    const text = write.mock.calls.map(([chunk]) => chunk).join("");
    write.mockRestore();
    stream.isTTY = isTTY;
    for (const added of stream.listeners("error").filter((listener) => !listeners.includes(listener))) {
      stream.off("error", added);
    }
    return text;
  };
}

/**
 * Runs a command line in this process: the same flags, output and exit code as `mbtree`, without the cost of starting
 * Node. Use `mbtree` where the runtime matters: signals, standard input, sockets, workers, the stack, V8's messages.
 */
export async function inProcess(args, { cwd = process.cwd(), env = { ...process.env } } = {}) {
  if (isRunning) throw new Error("inProcess borrows the whole process, so runs cannot overlap.");
  const original = { cwd: process.cwd(), env: { ...process.env } };
  process.chdir(cwd);
  setEnvironment(env);
  isRunning = true;
  const captures = STREAMS.map((name) => capture(process[name]));
  const result = { status: 0, stdout: "", stderr: "" };
  try {
    await main(args);
    result.status = Number(process.exitCode ?? 0);
  } finally {
    [result.stdout, result.stderr] = captures.map((end) => end());
    process.exitCode = 0;
    setEnvironment(original.env);
    process.chdir(original.cwd);
    isRunning = false;
  }
  return result;
}
