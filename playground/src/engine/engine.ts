/**
 * One worker, and the requests that wait for it.
 *
 * Only the newest request of each kind matters: an older one is dropped if it waits, and is abandoned,
 * together with its worker, if it has run for long. A crash or a timeout becomes a failure like any other,
 * and the next request starts a new worker.
 */

import type { Answer, Arguments, FromWorker, GrammarText, Kind, Reply } from "./protocol.ts";
import { failure } from "./protocol.ts";

/** In milliseconds: how long an outdated request may go on, and how long any may. */
const PATIENCE = 400;
const TIME_LIMIT = 20_000;

/** The requests that need a grammar's tables. */
const NEEDS_TABLES: ReadonlySet<Kind> = new Set(["load", "parse", "readings", "chart", "complete"]);

/** `undefined` if a newer request has taken its place. */
type Outcome = Reply<unknown> | undefined;

interface Job {
  kind: Kind;
  request: object;
  grammar: GrammarText;
  resolve(outcome: Outcome): void;
}

/** The request that the worker is busy with. */
interface Call {
  kind: Kind;
  grammar: GrammarText;
  started: number;
  timers: number[];
  end(outcome: Outcome): void;
}

export async function compileModule(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("engine.wasm", import.meta.url));
  if (!response.ok) throw new Error(`engine.wasm: ${response.status} ${response.statusText}`);
  // Streaming needs the right media type, which not every host sends.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export class Engine {
  readonly #module: WebAssembly.Module;
  readonly #waiting = new Map<Kind, Job>();
  #worker: Worker | undefined;
  #call: Call | undefined;
  #isBusy = false;
  /** The grammar whose tables the worker has, or has failed to make. */
  #loaded: { grammar: GrammarText; reply: Reply<unknown> } | undefined;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  /** Gives `undefined` if a newer request has taken its place. Grammars are compared by identity. */
  ask<K extends Kind>(
    kind: K,
    grammar: GrammarText,
    request: Omit<Arguments<K>, "grammar">,
  ): Promise<Answer<K> | undefined> {
    return new Promise<Outcome>((resolve) => {
      this.#waiting.get(kind)?.resolve(undefined);
      this.#waiting.set(kind, { kind, request, grammar, resolve });
      const call = this.#call;
      if (call && (call.grammar !== grammar || (call.kind === kind && kind !== "load"))) {
        const left = call.started + PATIENCE - performance.now();
        call.timers.push(window.setTimeout(() => this.#stop(undefined), left));
      }
      void this.#work();
    }) as Promise<Answer<K> | undefined>;
  }

  async #work(): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    for (const [kind, job] of this.#waiting) {
      this.#waiting.delete(kind);
      const outcome = await this.#perform(job);
      job.resolve(this.#waiting.has(kind) ? undefined : outcome);
    }
    this.#isBusy = false;
  }

  async #perform({ kind, request, grammar }: Job): Promise<Outcome> {
    if (!NEEDS_TABLES.has(kind)) return this.#send(kind, grammar, { ...request, grammar });
    if (this.#loaded?.grammar !== grammar) {
      const reply = await this.#send("load", grammar, { grammar });
      if (!reply) return undefined;
      this.#loaded = { grammar, reply };
    }
    const { reply } = this.#loaded;
    if (kind === "load" || "failure" in reply) return reply;
    return this.#waiting.has(kind) ? undefined : this.#send(kind, grammar, request);
  }

  #send(kind: Kind, grammar: GrammarText, request: object): Promise<Outcome> {
    return new Promise((resolve) => {
      const late = failure(
        `stopped after ${TIME_LIMIT / 1000} seconds`,
        "the `earley` command has no limit on time",
      );
      const timers = [window.setTimeout(() => this.#stop(late), TIME_LIMIT)];
      const end = (outcome: Outcome) => {
        timers.forEach(clearTimeout);
        this.#call = undefined;
        resolve(outcome);
      };
      this.#call = { kind, grammar, started: performance.now(), timers, end };
      this.#worker ??= this.#start();
      this.#worker.postMessage(JSON.stringify({ kind, ...request }));
    });
  }

  #start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url));
    const crashed = (cause: string) =>
      this.#stop(failure(`the engine crashed: ${cause}`, "it starts again at your next edit"));
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) =>
      "reply" in data ? this.#call?.end(JSON.parse(data.reply)) : crashed(data.crash);
    worker.onerror = (event) => crashed(event.message ?? "its worker did not start");
    worker.postMessage(this.#module);
    return worker;
  }

  /** Ends the worker, and its call with this outcome. */
  #stop(outcome: Outcome): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#loaded = undefined;
    this.#call?.end(outcome);
  }
}
