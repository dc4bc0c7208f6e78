/** Runs the WebAssembly module, away from the page's thread. `engine/src/lib.rs` describes its exports. */

import type { FromWorker, ToWorker } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(): void;
  reply(): number;
  reply_length(): number;
}

let instance: Promise<WebAssembly.Instance>;

function reply(engine: Exports): string {
  // An address is unsigned, but reaches JavaScript as a signed number.
  const [start, length] = [engine.reply() >>> 0, engine.reply_length() >>> 0];
  return new TextDecoder().decode(new Uint8Array(engine.memory.buffer, start, length));
}

function call(engine: Exports, request: string): FromWorker {
  const bytes = new TextEncoder().encode(request);
  // This may grow the memory, which replaces its buffer.
  const start = engine.reserve(bytes.length) >>> 0;
  new Uint8Array(engine.memory.buffer).set(bytes, start);
  try {
    engine.answer();
    return { reply: reply(engine) };
  } catch (trap) {
    return { crash: reply(engine) || String(trap) };
  }
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if (typeof data !== "string") {
    instance = WebAssembly.instantiate(data);
    return;
  }
  try {
    self.postMessage(call((await instance).exports as unknown as Exports, data));
  } catch (error) {
    self.postMessage({ crash: String(error) } satisfies FromWorker);
  }
};
