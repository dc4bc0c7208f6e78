/**
 * The link that carries a grammar and an input. They stand in its fragment, which a browser sends to no
 * server: `#z=` and then JSON, deflated and in base64url. `#example=` names an entry of the gallery.
 */

import type { GrammarText } from "./engine/protocol.ts";

/** In bytes. A short link could otherwise inflate to gigabytes. */
const MAX_SIZE = 8 << 20;

export interface Work {
  grammar: GrammarText;
  input: string;
}

export async function pack({ grammar, input }: Work): Promise<string> {
  const { text, ...settings } = grammar;
  const json = JSON.stringify({ grammar: text, ...settings, input });
  const deflated = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** `undefined` if the link is damaged or too large. */
export async function unpack(packed: string): Promise<Work | undefined> {
  try {
    const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const inflated = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))])
      .stream()
      .pipeThrough(new DecompressionStream("deflate-raw"))
      .pipeThrough(atMost(MAX_SIZE));
    const { grammar, format, start, skip, input }: Record<string, unknown> = await new Response(
      inflated,
    ).json();
    if (typeof grammar !== "string" || typeof input !== "string") return undefined;
    const optional = (value: unknown) => (typeof value === "string" ? value.toWellFormed() : null);
    return {
      grammar: { text: grammar, format: optional(format), start: optional(start), skip: optional(skip) },
      input,
    };
  } catch {
    return undefined;
  }
}

function atMost(bytes: number): TransformStream<Uint8Array, Uint8Array> {
  let left = bytes;
  return new TransformStream({
    transform(chunk, stream) {
      left -= chunk.length;
      if (left < 0) stream.error(new RangeError("the link holds too much"));
      else stream.enqueue(chunk);
    },
  });
}
