import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { MbtreeError } from "./errors.js";

/** A function that another thread can find: `module` exports it under its own name. */
export interface Task<Input, Output> {
  module: string;
  run: (input: Input) => Output;
}

export interface Request {
  module: string;
  name: string;
  input: unknown;
}

export type Reply = { output: unknown } | { error: string; expected: boolean };

/** A thread takes longer to start than this many inputs take to process. */
const INPUTS_BEFORE_WORKER = 6;
/** Enough to keep the worker busy while this thread does a piece of the work itself. */
const WORKER_QUEUE = 4;
const MAX_WAITING_RESULTS = 24;
/** Long enough for the next phase of a job to find the worker warm. */
const IDLE_MS = 2000;

let helper: Helper | undefined;

/** Another thread. It keeps the process alive only while it has work. */
class Helper {
  readonly queue: ((reply: Reply) => void)[] = [];
  private idle: NodeJS.Timeout | undefined;
  private readonly worker = new Worker(new URL(`worker${extname(import.meta.url)}`, import.meta.url), {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 12 },
  });

  constructor() {
    this.worker.on("message", (reply: Reply) => {
      this.queue.shift()?.(reply);
      if (this.queue.length > 0) return;
      this.worker.unref();
      this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
    });
    this.worker.on("error", (error) => {
      this.stop();
      for (const settle of this.queue.splice(0)) settle({ error: String(error.stack), expected: false });
    });
  }

  async run<Input, Output>({ module, run }: Task<Input, Output>, input: Input): Promise<Output> {
    clearTimeout(this.idle);
    this.worker.ref();
    // Copied, not transferred: one transfer makes V8 check every later access to any typed array.
    this.worker.postMessage({ module, name: run.name, input } satisfies Request);
    const reply = await new Promise<Reply>((settle) => this.queue.push(settle));
    if ("output" in reply) return reply.output as Output;
    throw reply.expected ? new MbtreeError(reply.error) : new Error(reply.error);
  }

  private stop(): void {
    if (helper === this) helper = undefined;
    void this.worker.terminate();
  }
}

/** Runs a task on each input and yields the results in order. A second thread joins in when there are many. */
export async function* mapInParallel<Input, Output>(
  inputs: AsyncIterable<Input> | Iterable<Input>,
  task: Task<Input, Output>,
): AsyncGenerator<Output> {
  const waiting: { result: Promise<Output>; settled: boolean }[] = [];
  const hasSecondCore = availableParallelism() > 1;
  let seen = 0;
  try {
    for await (const input of inputs) {
      if (++seen >= INPUTS_BEFORE_WORKER && hasSecondCore) helper ??= new Helper();
      const result =
        helper && helper.queue.length < WORKER_QUEUE ? helper.run(task, input) : (async () => task.run(input))();
      const entry = { result, settled: false };
      const settle = (): void => {
        entry.settled = true;
      };
      result.then(settle, settle);
      waiting.push(entry);
      // Yields to the event loop, so that the worker's replies and process signals are handled.
      await setImmediate();
      while (waiting[0] && (waiting[0].settled || waiting.length > MAX_WAITING_RESULTS)) {
        yield await waiting[0].result;
        waiting.shift();
      }
    }
    for (const { result } of waiting) yield await result;
  } finally {
    // Waits for the worker even after a failure, or the caller might delete files that it is still writing.
    await Promise.allSettled(waiting.map(({ result }) => result));
  }
}
